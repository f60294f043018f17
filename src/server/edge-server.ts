import { AddressRules } from '../access/address-rules.ts';
import { EvensongError } from '../base/errors.ts';
import { Edge, type EdgeOptions } from '../features/edge/edge.ts';
import { serveEdge } from '../features/edge/site.ts';
import { withCleanUp } from './clean-up.ts';
import { listen } from './network.ts';
import type { Settings } from './settings.ts';
import { createWebServer } from './web-server.ts';

/** The settings that an edge takes. */
export const EDGE_SETTINGS = [
  'host',
  'port',
  'tlsCert',
  'tlsKey',
  'allowListen',
  'denyListen',
  'trustedProxies',
  'redisUrl',
  'logLevel',
] as const;

export type EdgeSettings = Pick<Settings, (typeof EDGE_SETTINGS)[number]>;

/** Builds an edge, which serves only listeners' sockets, and starts listening. */
export function startEdge(
  settings: EdgeSettings,
  options: EdgeOptions,
): Promise<{ port: number; close(): Promise<void> }> {
  return withCleanUp(async (own) => {
    if (!settings.redisUrl) throw new EvensongError('invalid', 'An edge needs --redis-url, the same as its server’s.');
    const edge = own(await Edge.open(settings.redisUrl, options));
    const http = createWebServer(settings);
    own(serveEdge(http, { edge, addresses: new AddressRules(settings), log: options.log }));
    own({ close: () => http.close().closeAllConnections() });
    return { port: await listen(http, settings.host, settings.port, '--port') };
  });
}
