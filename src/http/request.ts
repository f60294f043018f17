import type { IncomingMessage } from 'node:http';
import ipaddr from 'ipaddr.js';
import type { AddressRules } from '../access/address-rules.ts';

const SIGNED_LINK = /^\/k\/([0-9a-f]{32})(\/.*)$/;
const OUR_COOKIE = /(?:^|;\s*)evensong-[\w-]+=(\w+)/g;

/** The path of the public URL, with no slash at its end: empty on a domain of our own. */
export const subpathOf = (publicUrl: string): string => new URL(publicUrl).pathname.replace(/\/$/, '');

/**
 * Takes off what may stand before a route's path: the public URL's subpath, if the proxy has left it on, and the pass
 * of a signed link. The pass is in the path so that a playlist's relative URLs carry it on; from here it counts as a
 * cookie. Returns the pass.
 */
export function unwrapUrl(request: IncomingMessage, subpath: string): string | undefined {
  const given = request.url ?? '/';
  const url = subpath && given.startsWith(`${subpath}/`) ? given.slice(subpath.length) : given;
  const [, pass, rest] = SIGNED_LINK.exec(url) ?? [];
  request.url = rest ?? url;
  if (pass) request.headers.cookie = `evensong-link=${pass}; ${request.headers.cookie ?? ''}`;
  return pass;
}

export const isGetOrHead = ({ method }: IncomingMessage): boolean => method === 'GET' || method === 'HEAD';

export function cookieSecrets({ headers }: IncomingMessage): string[] {
  return [...(headers.cookie ?? '').matchAll(OUR_COOKIE)].flatMap(([, secret]) => secret ?? []);
}

export function acceptsGzip({ headers }: IncomingMessage): boolean {
  return /\bgzip\b(?!;q=0(?:,|$))/.test(headers['accept-encoding']?.toString() ?? '');
}

export function bearerToken({ headers }: IncomingMessage): string | undefined {
  return /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
}

/**
 * Guards against cross-site requests. Browsers send `Origin` with any request that could change something. Other
 * clients send none, and are let through.
 */
export function comesFromOurPage({ headers: { origin, host } }: IncomingMessage, publicUrl: string): boolean {
  if (origin === undefined) return true;
  return URL.canParse(origin) && (new URL(origin).host === host || origin === new URL(publicUrl).origin);
}

type Proxies = Pick<AddressRules, 'clientOf'>;

/** The caller's IP address. Only a trusted proxy is believed about whom it speaks for. */
export function clientAddress({ socket, headers }: IncomingMessage, addresses: Proxies): string {
  return addresses.clientOf(socket.remoteAddress, headers['x-forwarded-for']?.toString());
}

/** Tells players apart as well as can be done without a cookie. */
export function deviceOf(request: IncomingMessage, addresses: Proxies): string {
  return `${clientAddress(request, addresses)} ${request.headers['user-agent']?.slice(0, 200)}`;
}

/** Who is calling, for counting guesses: an IPv4 address, or an IPv6 /64, since one subscriber has a whole one. */
export function subscriberOf(request: IncomingMessage, addresses: Proxies): string {
  return ipaddr.parse(clientAddress(request, addresses)).toByteArray().slice(0, 8).join('.');
}
