import { randomUUID } from 'node:crypto';
import { pino } from 'pino';
import { AddressRules } from '../access/address-rules.ts';
import { monotonicClock } from '../base/clock.ts';
import { createApp } from '../http/app.ts';
import { subpathOf, unwrapUrl } from '../http/request.ts';
import { Sockets } from '../http/sockets.ts';
import { probeRoutes } from '../listen/probe-routes.ts';
import { listen } from './network.ts';
import type { Settings } from './settings.ts';
import { createWebServer } from './web-server.ts';

/** Answers probes on the server's port, and nothing else, so that a public URL can be checked with no server running. */
export async function openStandIn(settings: Settings, publicUrl: string): Promise<{ serverId: string; close(): void }> {
  const serverId = randomUUID();
  const probes = probeRoutes(serverId, { addresses: new AddressRules(settings), clock: monotonicClock() });
  // Probes are open to anyone, so there are no keys to check.
  const guard = { admit: () => [], admitUse: () => {} };
  const log = pino({ level: 'silent' });
  const app = createApp(probes.routes, guard, log);
  const sockets = new Sockets(probes.sockets, { guard, keyring: { watch: () => () => {} }, log });
  const subpath = subpathOf(publicUrl);
  const server = createWebServer(settings)
    .on('request', (request, response) => {
      unwrapUrl(request, subpath);
      app(request, response);
    })
    .on('upgrade', (request, socket, head) => {
      unwrapUrl(request, subpath);
      sockets.upgrade(request, socket, head);
    });
  await listen(server, settings.host, settings.port, '--port');
  return {
    serverId,
    close() {
      sockets.close();
      server.close().closeAllConnections();
    },
  };
}
