import { Command } from 'commander';
import { monotonicClock } from '../../base/clock.ts';
import type { EdgeSettings } from '../../server/edge-server.ts';
import { EDGE_SETTINGS, startEdge } from '../../server/edge-server.ts';
import { openLog, stopSignal } from '../daemon.ts';
import { withSettings } from '../settings/flags.ts';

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
  return withSettings(command, EDGE_SETTINGS).action(runEdge);
}
