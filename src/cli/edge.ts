import { Command } from 'commander';
import { AddressRules } from '../access/addresses.ts';
import { monotonicClock } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import { Edge, type EdgeOptions } from '../edge/edge.ts';
import { serveEdge } from '../http/edge-site.ts';
import { openLog, stopSignal } from './lifetime.ts';
import { listen } from './network.ts';
import { withCleanUp } from './ownership.ts';
import { type Settings, withSettings } from './settings.ts';
import { createWebServer } from './web-server.ts';

const SETTINGS = [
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

type EdgeSettings = Pick<Settings, (typeof SETTINGS)[number]>;

export function startEdge(
  settings: EdgeSettings,
  world: EdgeOptions,
): Promise<{ port: number; close(): Promise<void> }> {
  return withCleanUp(async (own) => {
    if (!settings.redisUrl) throw new EvensongError('invalid', 'An edge needs --redis-url, the same as its server’s.');
    const edge = own(await Edge.open(settings.redisUrl, world));
    const http = createWebServer(settings);
    own(serveEdge(http, { edge, addresses: new AddressRules(settings), log: world.log }));
    own({ close: () => http.close().closeAllConnections() });
    return { port: await listen(http, settings.host, settings.port, '--port') };
  });
}

async function runEdge(settings: EdgeSettings): Promise<void> {
  const stopped = stopSignal();
  const log = openLog(settings.logLevel);
  const edge = await startEdge(settings, { clock: monotonicClock(), log });
  log.info({ port: edge.port }, 'listening');
  log.info({ signal: await stopped }, 'stopping');
  await edge.close();
}

export function edgeCommand(): Command {
  const command = new Command('edge').description('serve listeners’ sockets for a server elsewhere, through Redis');
  return withSettings(command, SETTINGS).action(runEdge);
}
