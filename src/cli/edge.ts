import { Addresses, type AddressLists } from '../access/addresses.ts';
import { EvensongError } from '../base/errors.ts';
import { Edge, type EdgeOptions } from '../edge/edge.ts';
import { serveEdge } from '../http/edge-site.ts';
import { listen } from './network.ts';
import { assembled } from './ownership.ts';
import type { Settings } from './settings.ts';
import { createWebServer } from './web-server.ts';

type EdgeSettings = Pick<Settings, 'host' | 'port' | 'tlsCert' | 'tlsKey' | 'redisUrl'> & AddressLists;

export function startEdge(
  settings: EdgeSettings,
  world: EdgeOptions,
): Promise<{ port: number; close(): Promise<void> }> {
  return assembled(async (own) => {
    if (!settings.redisUrl) throw new EvensongError('invalid', 'An edge needs --redis-url, the same as its server’s.');
    const edge = own(await Edge.open(settings.redisUrl, world));
    const http = createWebServer(settings);
    own(serveEdge(http, { edge, addresses: new Addresses(settings), log: world.log }));
    own({ close: () => http.close().closeAllConnections() });
    return { port: await listen(http, settings.host, settings.port, '--port') };
  });
}
