import { Command } from 'commander';
import { monotonicClock } from '../../base/clock.ts';
import { findFfmpeg } from '../../ffmpeg/find.ts';
import { startServer } from '../../server/server.ts';
import type { Settings } from '../../server/settings.ts';
import { banner } from '../banner.ts';
import { openLog, stopSignal } from '../daemon.ts';
import { withSettings } from '../settings/flags.ts';

async function serve(settings: Settings): Promise<void> {
  const stopped = stopSignal();
  const log = openLog(settings.logLevel);
  const ffmpeg = await findFfmpeg();
  const { EVENSONG_S3_KEY_ID: id, EVENSONG_S3_SECRET: secret } = process.env;
  const server = await startServer(settings, {
    ffmpeg,
    log,
    clock: monotonicClock(),
    wallTime: () => Date.now() / 1000,
    adminToken: process.env.EVENSONG_ADMIN_TOKEN,
    starterService: true,
    s3Keys: id && secret ? { id, secret } : undefined,
  });
  log.info({ url: server.links.http(), ffmpeg: ffmpeg.version }, 'ready');
  console.log(banner(server, settings, process.stdout.isTTY));
  if (ffmpeg.warning) console.log(`${ffmpeg.warning}\n`);
  log.info({ signal: await stopped }, 'stopping');
  await server.close();
}

export function serveCommand(): Command {
  return withSettings(new Command('serve').description('run the server')).action(serve);
}
