// What one live room costs, beside one plain ffmpeg command that makes the same mix from the same publisher.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { findFfmpeg } from '../src/ffmpeg/find.ts';
import { listeningFfmpeg } from './support/baseline.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { startServer } from './support/server.ts';
import { cpuShare, megabytes } from './support/usage.ts';

const WARM_UP_SECONDS = 12;
const SECONDS = 25;
const MIX =
  '[0:a]asplit[voice][key];[1:a]aresample=48000[bed];[bed][key]sidechaincompress[ducked];[voice][ducked]amix,alimiter';
const { path: ffmpeg } = await findFfmpeg();

async function generate(path: string, source: string): Promise<string> {
  await execa(ffmpeg, ['-f', 'lavfi', '-i', source, '-ac', '2', path]);
  return path;
}

/** The two run side by side, so that the machine's noise falls on both. */
function compare(background: 'default' | 'track'): Promise<Figures> {
  return Scope.run(async (scope) => {
    const folder = scope.folder();
    const voice = await generate(join(folder, 'voice.m4a'), 'anoisesrc=c=pink:d=10,tremolo=3:0.9');
    const music = await generate(join(folder, 'music.mp3'), 'anoisesrc=c=brown:r=44100:d=30');
    const baseline = await listeningFfmpeg(scope, ffmpeg, ['-stream_loop', '-1', '-i', music, '-filter_complex', MIX]);
    const server = await startServer(scope);
    if (background === 'track') await server.api('PATCH', '/rooms/main', { background: await server.upload(music) });
    for (const { rtmpUrl } of [baseline, server.room]) {
      scope.start(ffmpeg, ['-re', '-stream_loop', '-1', '-i', voice, '-c', 'copy', '-f', 'flv', rtmpUrl]);
    }

    await sleep(WARM_UP_SECONDS * 1000);
    const [ours, plain] = await Promise.all([cpuShare(server.pid, SECONDS), cpuShare(baseline.pid, SECONDS)]);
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
