import { parseAddress } from '../../access/address-ranges.ts';
import type { ReachJson } from '../../contract/answers/access.ts';
import { bareHost, isPublicAddress } from '../../net/download.ts';

/** Names that mean nothing outside one network: those with no dot, and those under a suffix kept for that use. */
const LOCAL_NAME = /^[^.]+$|\.(local|lan|internal|home\.arpa)$/;

/** Who can open a link. If it has a name in it, `reachedAt` is the IP address to which that led from here. */
export function audienceOf(link: string, reachedAt?: string): ReachJson['audience'] {
  const host = bareHost(new URL(link));
  if (/(^|\.)localhost$/.test(host)) return 'computer';
  const written = parseAddress(host);
  if (written?.range() === 'loopback' || written?.range() === 'unspecified') return 'computer';
  if (written) return isPublicAddress(host) ? 'internet' : 'network';
  if (LOCAL_NAME.test(host)) return 'network';
  // A public name that leads to a private address from here may lead anywhere, or nowhere, from outside.
  const reached = parseAddress(reachedAt ?? '');
  return reached && isPublicAddress(reached.toString()) ? 'internet' : 'unknown';
}
