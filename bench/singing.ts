// How far a singer is from the song, with their headphones wired back to their microphone. Needs PulseAudio.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { quantile } from '../src/base/math.ts';
import { locate, times } from './ear/analysis.ts';
import { NOISE } from './ear/audience.ts';
import { openChromium } from './ear/browsers.ts';
import { openHall, RATE } from './ear/hall.ts';
import { type Network, throughLink } from './ear/link.ts';
import { withCoresAwake } from './support/cores.ts';
import { ffmpeg } from './support/publisher.ts';
import { type Figures, runCases } from './support/runs.ts';
import type { Scope } from './support/scope.ts';
import { startServer, TOKEN } from './support/server.ts';

const CLEAN: Network = { delay: 0, jitter: 0 };
const SLOW: Network = { delay: 60, jitter: 40 };

interface Setup {
  network: Network;
  seconds: number;
  /** Runs the sound check first. */
  checked?: boolean;
}

/** The song is on the left alone, and the voice comes back on both sides. So the right is the voice, and left minus right the song. */
async function makeSong(scope: Scope, seconds: number): Promise<string> {
  const path = join(scope.folder(), 'song.wav');
  await execa(ffmpeg, ['-f', 'lavfi', '-t', String(seconds), '-i', `${NOISE},pan=stereo|c0=c0|c1=0*c0`, path]);
  return path;
}

async function sing(scope: Scope, { network, seconds, checked }: Setup): Promise<Figures> {
  const server = await startServer(scope);
  await server.api('PATCH', '/rooms/main', { background: null });
  const track = await server.upload(await makeSong(scope, seconds + 10));
  const hall = await openHall(scope, 1);
  const environment = { ...hall.environment(0), PULSE_SOURCE: 'microphone' };
  await execa('pactl', ['load-module', 'module-remap-source', 'master=aux0.monitor', 'source_name=microphone'], {
    env: environment,
  });
  const studio = await throughLink(scope, `${server.base}/studio`, network);
  const page = await openChromium(scope, studio, environment);
  await page.context().grantPermissions(['microphone']);
  const press = (name: string): Promise<void> => page.getByRole('button', { name, exact: true }).click();
  await page.getByLabel(/admin token/i).fill(TOKEN);
  await press('Sign in');
  await press('Check my microphone');
  await page.getByLabel('Set for').selectOption('music');
  await page.getByText('Singing along').click();
  if (checked) await press('Run the sound check').then(() => page.getByText('Done.').waitFor());
  const adjustment = Number(await page.getByLabel(/Headphone delay/).inputValue());
  await press('Go live');
  await page.getByLabel(/^Hear/).click();
  await sleep(5000);

  await server.api('PUT', '/rooms/main/cue', { track });
  await sleep(8000);
  const split = ['-af', 'pan=stereo|c0=c0-c1|c1=c1', '-ar', String(RATE), '-f', 'f32le', '-'];
  const args = ['-i', server.room.hlsUrl, '-t', String(seconds - 8), ...split];
  const { stdout } = await execa(ffmpeg, args, { encoding: 'buffer', stripFinalNewline: false });
  const both = new Float32Array(stdout.slice().buffer);
  const [song, voice] = [both.filter((_, i) => i % 2 === 0), both.filter((_, i) => i % 2 === 1)];
  const lags = times(2, voice.length / RATE - 2, 0.5).map(
    (time) => 1000 * (time - locate(voice, time, song, time, 1.5)),
  );
  if (process.env.SERIES) console.log(lags.map(Math.round).join(' '));
  const errors = lags.map((lag) => (Number.isNaN(lag) ? Number.POSITIVE_INFINITY : Math.abs(lag)));
  return {
    'ms late, median': quantile(lags.filter(Number.isFinite), 0.5),
    'ms apart, p95': quantile(errors, 0.95),
    'ms apart in the last 20 s': quantile(errors.slice(-40), 0.5),
    ...(checked && { 'ms found by the check': adjustment }),
  };
}

export function run(): Promise<void> {
  const measure = (setup: Setup) => (): Promise<Figures> => withCoresAwake((scope) => sing(scope, setup));
  return runCases({
    clean: measure({ network: CLEAN, seconds: 30 }),
    slow: measure({ network: SLOW, seconds: 30 }),
    checked: measure({ network: CLEAN, seconds: 30, checked: true }),
    long: measure({ network: SLOW, seconds: 620 }),
  });
}
