import { lookup } from 'node:dns/promises';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import ipaddr from 'ipaddr.js';
import { codeOf, EvensongError, messageOf } from '../base/errors.ts';
import { checkSize, limited } from './limits.ts';

const MAX_REDIRECTS = 5;

export interface DownloadRules {
  /** Asked before every connection, so after each redirect too. */
  allows(address: string, port: number): boolean;
  /** How long the other server may say nothing. */
  idleSeconds: number;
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

async function get(url: URL, rules: DownloadRules, signal: AbortSignal): Promise<IncomingMessage> {
  const secure = url.protocol === 'https:';
  const found = await lookup(url.hostname.replace(/^\[|\]$/g, ''), { all: true });
  const [first] = found;
  if (!first || !found.every(({ address }) => rules.allows(address, Number(url.port || (secure ? 443 : 80))))) {
    const advice = 'Upload the file instead, or ask the operator to allow private addresses.';
    throw new EvensongError('invalid', `${url.host} is a private address. ${advice}`);
  }
  return new Promise((resolve, reject) => {
    const request = (secure ? https : http).get(url, {
      agent: false,
      signal,
      timeout: rules.idleSeconds * 1000,
      headers: { 'User-Agent': 'Evensong' },
      // Connect to the addresses that were checked: a second look-up could answer differently.
      lookup: (_host, { all }, answer) => (all ? answer(null, found) : answer(null, first.address, first.family)),
    });
    let response: IncomingMessage | undefined;
    request.on('timeout', () => (response ?? request).destroy(new Error(`no answer for ${rules.idleSeconds} s`)));
    request.on('error', reject).on('response', (answer) => {
      response = answer;
      resolve(answer);
    });
  });
}

async function follow(start: URL, rules: DownloadRules, signal: AbortSignal): Promise<IncomingMessage> {
  for (let url = start, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await get(url, rules, signal);
    const { statusCode = 0, headers } = response;
    if (statusCode === 200) return response;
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
    response = await follow(url, rules, AbortSignal.any([overdue.signal, ...(signal ? [signal] : [])]));
    checkSize(showUrl(url), Number(response.headers['content-length'] ?? 0), maxBytes);
    yield* limited(showUrl(url), response, maxBytes);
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
