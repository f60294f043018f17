import { lookup } from 'node:dns/promises';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { codeOf, EvensongError, messageOf } from '../base/errors.ts';
import { checkSize, limitSize } from './size-limit.ts';

const MAX_REDIRECTS = 5;
const DEFAULT_PORTS: Readonly<Record<string, number>> = {
  'http:': 80,
  'https:': 443,
  'rtmp:': 1935,
  'rtmps:': 443,
  'rtsp:': 554,
  'rtsps:': 322,
};

export interface RequestRules {
  /** Asked before every connection, so after each redirect too. */
  allows(address: string, port: number): boolean;
  /** How long the other server may say nothing. */
  idleSeconds: number;
}

export interface DownloadRules extends RequestRules {
  totalSeconds: number;
}

/** False for loopback, private, link-local and every other special range, however the address is written. */
export function isPublicAddress(address: string): boolean {
  return ipaddr.process(address).range() === 'unicast';
}

export const DOWNLOAD_RULES: DownloadRules = { allows: isPublicAddress, idleSeconds: 20, totalSeconds: 1800 };

export const isUrl = (text: string): boolean => /^https?:\/\//i.test(text);

export function parseUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url && isUrl(url.href)) return url;
  throw new EvensongError('invalid', 'Expected a web address that begins with http:// or https://.');
}

/** The address without its password or query, which may be secret. */
export const showUrl = (url: URL): string => `${url.origin}${url.pathname}`;

export function fileNameOf(url: URL): string {
  const name = url.pathname.split('/').findLast(Boolean) ?? url.hostname;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** The host as a socket takes it: an IPv6 address has no brackets. */
export const bareHost = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '');

export const portOf = (url: URL): number => Number(url.port || DEFAULT_PORTS[url.protocol]);

/** Checks each address of a host, and has a socket connect to just those: a second look-up could answer differently. */
export async function checkedLookup(url: URL, rules: Pick<DownloadRules, 'allows'>): Promise<LookupFunction> {
  const found = await lookup(bareHost(url), { all: true });
  const [first] = found;
  if (!first || !found.every(({ address }) => rules.allows(address, portOf(url)))) {
    const advice = 'Upload the file instead, or ask the operator to allow private addresses.';
    throw new EvensongError('invalid', `${url.host} is a private address. ${advice}`);
  }
  return (_host, { all }, answer) =>
    process.nextTick(() => (all ? answer(null, found) : answer(null, first.address, first.family)));
}

async function get(url: URL, rules: RequestRules, signal: AbortSignal, headers: object): Promise<IncomingMessage> {
  const lookup = await checkedLookup(url, rules);
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? https : http).get(url, {
      agent: false,
      signal,
      timeout: rules.idleSeconds * 1000,
      headers: { 'User-Agent': 'Evensong', ...headers },
      lookup,
    });
    let response: IncomingMessage | undefined;
    request.on('timeout', () => (response ?? request).destroy(new Error(`no answer for ${rules.idleSeconds} s`)));
    request.on('error', reject).on('response', (answer) => {
      response = answer;
      resolve(answer);
    });
  });
}

/** The answer at the end of any redirects, and the address that gave it. */
export async function followRedirects(
  start: URL,
  rules: RequestRules,
  signal: AbortSignal,
  requestHeaders: Record<string, string> = {},
): Promise<{ response: IncomingMessage; url: URL }> {
  for (let url = start, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await get(url, rules, signal, requestHeaders);
    const { statusCode = 0, headers } = response;
    if (statusCode === 200) return { response, url };
    response.destroy();
    if (statusCode < 300 || statusCode > 399 || !headers.location) throw new Error(`the server answered ${statusCode}`);
    url = parseUrl(headers.location, url);
  }
  throw new Error(`more than ${MAX_REDIRECTS} redirects`);
}

/** The bytes at an address. Ending the iteration closes the connection. */
export async function* download(
  url: URL,
  { maxBytes, signal, ...rules }: DownloadRules & { maxBytes: number; signal?: AbortSignal },
): AsyncGenerator<Uint8Array> {
  const overdue = new AbortController();
  const timer = setTimeout(() => overdue.abort(), rules.totalSeconds * 1000);
  let response: IncomingMessage | undefined;
  try {
    ({ response } = await followRedirects(url, rules, AbortSignal.any([overdue.signal, ...(signal ? [signal] : [])])));
    checkSize(showUrl(url), Number(response.headers['content-length'] ?? 0), maxBytes);
    yield* limitSize(showUrl(url), response, maxBytes);
    overdue.signal.throwIfAborted();
    signal?.throwIfAborted();
  } catch (cause) {
    signal?.throwIfAborted();
    if (cause instanceof EvensongError) throw cause;
    const why = overdue.signal.aborted ? `it took over ${rules.totalSeconds} s` : (codeOf(cause) ?? messageOf(cause));
    throw new EvensongError('unusable', `${showUrl(url)} could not be downloaded (${why}).`, { cause });
  } finally {
    clearTimeout(timer);
    response?.destroy();
  }
}
