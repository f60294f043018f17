import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '../../src/server/network.ts';
import type { Scope } from './scope.ts';

/** One plain ffmpeg command that takes a publisher over RTMP, does what `args` say, and writes HLS. */
export async function listeningFfmpeg(
  scope: Scope,
  ffmpeg: string,
  args: string[],
): Promise<{ pid: number; rtmpUrl: string }> {
  const probe = createServer();
  const rtmpUrl = `rtmp://127.0.0.1:${await listen(probe, '127.0.0.1', 0, '')}/live/key`;
  probe.close();
  const { pid = 0 } = scope.start(ffmpeg, [
    ...['-listen', '1', '-i', rtmpUrl, ...args],
    ...['-c:a', 'aac', '-b:a', '128k'],
    ...['-f', 'hls', '-hls_segment_type', 'fmp4', join(scope.folder(), 'live.m3u8')],
  ]);
  await sleep(1000);
  return { pid, rtmpUrl };
}
