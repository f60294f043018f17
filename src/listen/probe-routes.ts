import type { AddressRules } from '../access/address-rules.ts';
import type { Clock } from '../base/clock.ts';
import { type Route, route, type SocketRoute } from '../http/route.ts';
import { PROBE_HOLD_SECONDS, PROBE_PATH, PROBE_SOCKET_PATH, probeAnswer, probeQuery } from '../net/probe.ts';

const POLICY_VIOLATION = 1008;
/** How long a probe's socket may stay open. Our own check closes it at once, but anyone can open one. */
const MAX_SOCKET_SECONDS = 15;

/**
 * The routes that a server calls through its own public URL, to check that the URL leads to it. `doctor` serves them
 * too, when no server is running.
 */
export function probeRoutes(
  serverId: string,
  { addresses, clock }: { addresses: AddressRules; clock: Clock },
): { routes: Route[]; sockets: SocketRoute[] } {
  const probe = route({
    method: 'get',
    path: PROBE_PATH,
    access: 'anyone',
    summary: 'For the server’s check of its own public address: how this request arrived',
    query: probeQuery,
    answer: probeAnswer,
    async handle({ request: { socket, headers }, response, query }) {
      const { remoteAddress, remotePort } = socket;
      if (query.hold) {
        await new Promise<void>((resolve) => {
          const cancel = clock.after(PROBE_HOLD_SECONDS, resolve);
          response.once('close', cancel).once('close', resolve);
        });
      }
      const isForwarded = headers['x-forwarded-for'] !== undefined;
      const isTrusted = addresses.trustsProxy(remoteAddress);
      // This is cacheable on purpose. A cache that ignores queries, which would break live playlists, then answers with
      // an earlier `echo`, and the check notices.
      response.set('Cache-Control', 'public, max-age=5');
      return {
        serverId,
        echo: query.echo,
        peerPort: remotePort,
        lacksForwardedFor: isTrusted && !isForwarded,
        untrustedProxy: isForwarded && !isTrusted ? addresses.clientOf(remoteAddress, undefined) : undefined,
      };
    },
  });
  const probeSocket: SocketRoute = {
    method: 'get',
    path: PROBE_SOCKET_PATH,
    access: 'anyone',
    summary: 'For the same check: a socket that sends one message, and takes none',
    status: 101,
    maxMessageBytes: 1024,
    prepare: () => (socket) => {
      socket.send(JSON.stringify({ serverId }));
      socket.on('message', () => socket.close(POLICY_VIOLATION));
      const stopTimer = clock.after(MAX_SOCKET_SECONDS, () => socket.terminate());
      socket.on('close', stopTimer);
    },
  };
  return { routes: [probe], sockets: [probeSocket] };
}
