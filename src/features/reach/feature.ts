import { randomUUID } from 'node:crypto';
import type { AddressRules } from '../../access/address-rules.ts';
import type { Clock } from '../../base/clock.ts';
import { reachAnswer } from '../../contract/answers/access.ts';
import type { Links } from '../../http/links.ts';
import { route } from '../../http/route.ts';
import { probeRoutes } from '../../listen/probe-routes.ts';
import { checkPublicUrl, type PublicUrlCheck } from '../../net/public-url-check.ts';
import type { Feature } from '../feature.ts';
import { audienceOf } from './audience.ts';

/** How long a check's result is given again. A bad one is soon stale, as someone is probably mending it. */
const KEEP_SECONDS = { good: 60, bad: 5 };

interface Needs {
  settings: { publicUrl?: string };
  links: Pick<Links, 'http'>;
  addresses: AddressRules;
  clock: Clock;
}

/** Tells hosts who can open the listener link. The public URL is contacted only when one of them asks. */
export function reachFeature({ settings: { publicUrl }, links, addresses, clock }: Needs): Feature {
  const serverId = randomUUID();
  const closing = new AbortController();
  let latest: Promise<PublicUrlCheck> | undefined;
  let staleAt = 0;

  /** All who ask while a check runs share it. */
  function recentCheck(url: string): Promise<PublicUrlCheck> {
    if (latest && clock.now() < staleAt) return latest;
    staleAt = Number.POSITIVE_INFINITY;
    latest = checkPublicUrl(url, serverId, closing.signal).then((check) => {
      staleAt = clock.now() + (check.problems.length > 0 ? KEEP_SECONDS.bad : KEEP_SECONDS.good);
      return check;
    });
    return latest;
  }

  const reach = route({
    method: 'get',
    path: '/api/reach',
    access: 'any-host',
    summary: 'Who can open listener links, and what is wrong with the public address',
    answer: reachAnswer,
    async handle() {
      const check = publicUrl ? await recentCheck(publicUrl) : undefined;
      return {
        audience: check && !check.reachedAt ? 'unknown' : audienceOf(links.http(), check?.reachedAt),
        checked: check !== undefined,
        restricted: addresses.restricts('listen'),
        problems: check?.problems ?? [],
      };
    },
  });
  const { routes, sockets } = probeRoutes(serverId, { addresses, clock });
  return {
    routes: [reach, ...routes],
    sockets,
    async close() {
      closing.abort();
      await latest;
    },
  };
}
