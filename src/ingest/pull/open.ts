import { EvensongError } from '../../base/errors.ts';
import { openHttp } from './http.ts';
import type { Origin, PullContext } from './origin.ts';
import { openRtmp, openRtsp } from './rtmp-rtsp.ts';

const PROTOCOLS: Readonly<Record<string, (url: URL, context: PullContext) => Promise<Origin>>> = {
  'http:': openHttp,
  'https:': openHttp,
  'rtmp:': openRtmp,
  'rtmps:': openRtmp,
  'rtsp:': openRtsp,
  'rtsps:': openRtsp,
};

const EXPECTED = 'Expected an address that begins with rtsp://, rtmp://, http:// or https://.';
const ESCAPES = 'In a password, write # as %23, / as %2F and ? as %3F.';

/**
 * Detects a password with an unescaped #, / or ?. The part before that would be taken for the host, and so be shown and
 * logged.
 */
function hasSplitPassword({ hostname, pathname, search, hash }: URL): boolean {
  return hash.includes('@') || ((pathname + search).includes('@') && !/[.:]/.test(hostname));
}

/** The message never repeats the text, which may hold a password. */
export function parsePullUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.hostname && Object.hasOwn(PROTOCOLS, url.protocol) && !hasSplitPassword(url)) return url;
  throw new EvensongError('invalid', text.includes('@') ? `${EXPECTED} ${ESCAPES}` : EXPECTED);
}

/**
 * Enough of an address to recognise it by. The path and the query are left out, as cameras and servers take secrets
 * there too.
 */
export const originOf = ({ protocol, host }: URL): string => `${protocol}//${host}`;

export function openOrigin(url: URL, context: PullContext): Promise<Origin> {
  const open = PROTOCOLS[url.protocol];
  if (!open) throw new EvensongError('invalid', EXPECTED);
  return open(url, context);
}
