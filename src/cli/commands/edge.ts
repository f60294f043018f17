import { Command } from 'commander';
import { AddressRules } from '../../access/address-rules.ts';
import { monotonicClock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { Edge, type EdgeOptions } from '../../features/edge/edge.ts';
import { serveEdge } from '../../features/edge/site.ts';
import { withCleanUp } from '../../server/clean-up.ts';
import { listen } from '../../server/network.ts';
import { createWebServer } from '../../server/web-server.ts';
import { openLog, stopSignal } from '../daemon.ts';
import { type Settings, withSettings } from '../settings/flags.ts';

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
