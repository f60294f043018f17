// What one live room costs, beside one plain ffmpeg command that makes the same mix from the same publisher.
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { listen } from '../src/cli/network.ts';
import { findFfmpeg } from '../src/ffmpeg/find.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { startServer } from './support/server.ts';
import { cpuSeconds, megabytes } from './support/usage.ts';

const WARM_UP_SECONDS = 12;
const SECONDS = 25;
const { path: ffmpeg } = await findFfmpeg();

async function generate(path: string, source: string): Promise<string> {
  await execa(ffmpeg, ['-f', 'lavfi', '-i', source, '-ac', '2', path]);
  return path;
}

async function startBaseline(scope: Scope, music: string): Promise<{ pid: number; rtmpUrl: string }> {
  const probe = createServer();
  const rtmpUrl = `rtmp://127.0.0.1:${await listen(probe, '127.0.0.1', 0, '')}/live/key`;
  probe.close();
  const mix =
    '[0:a]asplit[voice][key];[1:a]aresample=48000[bed];[bed][key]sidechaincompress[ducked];[voice][ducked]amix,alimiter';
  const { pid = 0 } = scope.start(ffmpeg, [
    ...['-listen', '1', '-i', rtmpUrl, '-stream_loop', '-1', '-i', music, '-filter_complex', mix],
    // The same encoder settings as ours. ffmpeg's default coder would make this baseline dearer.
    ...['-c:a', 'aac', '-aac_coder', 'fast', '-b:a', '128k'],
    ...['-f', 'hls', '-hls_segment_type', 'fmp4', join(scope.folder(), 'live.m3u8')],
  ]);
  return { pid, rtmpUrl };
}

/** The two run side by side, so that the machine's noise falls on both. */
function compare(background: 'default' | 'track'): Promise<Figures> {
  return Scope.run(async (scope) => {
    const folder = scope.folder();
    const voice = await generate(join(folder, 'voice.m4a'), 'anoisesrc=c=pink:d=10,tremolo=3:0.9');
    const music = await generate(join(folder, 'music.mp3'), 'anoisesrc=c=brown:r=44100:d=30');
    const baseline = await startBaseline(scope, music);
    const server = await startServer(scope);
    if (background === 'track') await server.api('PATCH', '/rooms/main', { background: await server.upload(music) });
    for (const { rtmpUrl } of [baseline, server.room]) {
      scope.start(ffmpeg, ['-re', '-stream_loop', '-1', '-i', voice, '-c', 'copy', '-f', 'flv', rtmpUrl]);
    }

    await sleep(WARM_UP_SECONDS * 1000);
    const share = (pid: number): (() => number) => {
      const before = cpuSeconds(pid);
      return () => (100 * (cpuSeconds(pid) - before)) / SECONDS;
    };
    const shares = [share(server.pid), share(baseline.pid)];
    await sleep(SECONDS * 1000);
    const [ours = 0, plain = 0] = shares.map((stop) => stop());
    return {
      'CPU ratio': ours / plain,
      '% of a core': ours,
      'baseline % of a core': plain,
      MB: megabytes(server.pid),
      'baseline MB': megabytes(baseline.pid),
    };
  });
}

export function run(): Promise<void> {
  return runCases({ pad: () => compare('default'), track: () => compare('track') });
}
