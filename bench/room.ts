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

const WARM_UP_SECONDS = 10;
/** Node spends a broadcast's first minute compiling the mixer and freeing what it needed to start. */
const OPENING_SECONDS = 50;
const SECONDS = 25;
const MIX =
  '[0:a]asplit[voice][key];[1:a]aresample=48000[bed];[bed][key]sidechaincompress[ducked];[voice][ducked]amix,alimiter';
const { path: ffmpeg } = await findFfmpeg();

async function generate(path: string, source: string): Promise<string> {
  await execa(ffmpeg, ['-f', 'lavfi', '-i', source, '-ac', '2', path]);
  return path;
}

/** They run side by side, so that the machine's noise falls on all. */
function compare(background: 'default' | 'track'): Promise<Figures> {
  return Scope.run(async (scope) => {
    const folder = scope.folder();
    const voice = await generate(join(folder, 'voice.m4a'), 'anoisesrc=c=pink:d=10,tremolo=3:0.9');
    const music = await generate(join(folder, 'music.mp3'), 'anoisesrc=c=brown:r=44100:d=30');
    const mix = ['-stream_loop', '-1', '-i', music, '-filter_complex', MIX];
    const plain = await listeningFfmpeg(scope, ffmpeg, mix);
    // The harder comparison: the same command with the faster AAC coder that we use.
    const tuned = await listeningFfmpeg(scope, ffmpeg, [...mix, '-aac_coder', 'fast']);
    const server = await startServer(scope);
    if (background === 'track') await server.api('PATCH', '/rooms/main', { background: await server.upload(music) });
    for (const { rtmpUrl } of [plain, tuned, server.room]) {
      scope.start(ffmpeg, ['-re', '-stream_loop', '-1', '-i', voice, '-c', 'copy', '-f', 'flv', rtmpUrl]);
    }

    await sleep(WARM_UP_SECONDS * 1000);
    const sharesOver = (seconds: number): Promise<number[]> =>
      Promise.all([server, plain, tuned].map(({ pid }) => cpuShare(pid, seconds)));
    const [opening = 0, plainOpening = 0] = await sharesOver(OPENING_SECONDS);
    const [ours = 0, ofPlain = 0, ofTuned = 0] = await sharesOver(SECONDS);
    return {
      'CPU ratio to plain': ours / ofPlain,
      'in the first minute': opening / plainOpening,
      'to tuned': ours / ofTuned,
      '% of a core': ours,
      MB: megabytes(server.pid),
      'baseline MB': megabytes(plain.pid),
    };
  });
}

export function run(): Promise<void> {
  return runCases({ pad: () => compare('default'), track: () => compare('track') });
}
