import type { IncomingMessage, Server } from 'node:http';
import type { AddressRules } from '../../access/address-rules.ts';
import { digest } from '../../access/hashes.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { sendProblem } from '../../http/problem.ts';
import { clientAddress, comesFromOurPage, cookieSecrets, subpathOf, unwrapUrl } from '../../http/request.ts';
import { LISTENER_SOCKET } from '../../http/route.ts';
import { Sockets } from '../../http/sockets.ts';
import type { Edge } from './edge.ts';

const UNKNOWN = 'This room has a passphrase, and an edge lets in only those who have entered it. Ask the server.';

interface Needs {
  edge: Edge;
  addresses: AddressRules;
  log: Log;
}

/** Puts the listeners' socket and `/healthz` on `server`. Closing the result closes the sockets. */
export function serveEdge(server: Server, { edge, addresses, log }: Needs): { close(): void } {
  function admit(request: IncomingMessage, roomId: string): void {
    addresses.check('listen', clientAddress(request, addresses));
    const { lock } = edge.room(roomId);
    if (lock === undefined) return;
    const hasPass = cookieSecrets(request).some((secret) => digest(secret) === lock);
    if (!hasPass || !comesFromOurPage(request, edge.publicUrl)) throw new EvensongError('forbidden', UNKNOWN);
  }

  const sockets = new Sockets(
    [{ ...LISTENER_SOCKET, prepare: (roomId) => (socket) => edge.room(roomId).add(socket) }],
    {
      guard: { admit: (request, _access, { room = '' }) => admit(request, room) },
      // There is no keyring to watch on an edge: `EdgeRoom` closes its own sockets when the passphrase changes.
      keyring: { watch: () => () => {} },
      log,
    },
  );
  server.on('request', (request, response) => {
    try {
      if (request.url !== '/healthz') throw new EvensongError('not-found', 'An edge serves only listeners’ sockets.');
      edge.check();
      response
        .writeHead(200, { 'Content-Type': 'application/json', 'Cache-Control': 'no-store' })
        .end('{"status":"ok"}');
    } catch (error) {
      sendProblem(response, error, log);
    }
  });
  server.on('upgrade', (request, socket, head) => {
    unwrapUrl(request, edge.publicUrl && subpathOf(edge.publicUrl));
    sockets.upgrade(request, socket, head);
  });
  return sockets;
}
