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
  /** The headphones are about 200 ms later than the browser knows, and the sound check is run first. */
  isBluetooth?: boolean;
}

/** The song is on the left alone, and the voice comes back on both sides. So the right is the voice, and left minus right the song. */
async function makeSong(scope: Scope, seconds: number): Promise<string> {
  const path = join(scope.folder(), 'song.wav');
  await execa(ffmpeg, ['-f', 'lavfi', '-t', String(seconds), '-i', `${NOISE},pan=stereo|c0=c0|c1=0*c0`, path]);
  return path;
}

async function sing(scope: Scope, { network, seconds, isBluetooth }: Setup): Promise<Figures> {
  const server = await startServer(scope);
  await server.api('PATCH', '/rooms/main', { background: null });
  const track = await server.upload(await makeSong(scope, seconds + 15));
  const hall = await openHall(scope, 1);
  const environment = { ...hall.environment(0), PULSE_SOURCE: 'microphone' };
  const load = (...module: string[]): Promise<unknown> =>
    execa('pactl', ['load-module', ...module], { env: environment });
  if (isBluetooth) {
    await load('module-null-sink', 'sink_name=late', 'rate=48000', 'channels=1');
    await load('module-loopback', 'source=aux0.monitor', 'sink=late', 'latency_msec=200', 'adjust_time=0');
  }
  await load('module-remap-source', `master=${isBluetooth ? 'late' : 'aux0'}.monitor`, 'source_name=microphone');
  const studio = await throughLink(scope, `${server.base}/studio`, network);
  const page = await openChromium(scope, studio, environment);
  await page.context().grantPermissions(['microphone']);
  const press = (name: string): Promise<void> => page.getByRole('button', { name, exact: true }).click();
  await page.getByLabel(/admin token/i).fill(TOKEN);
  await press('Sign in');
  await press('Check my microphone');
  await page.getByLabel('Set for').selectOption('music');
  await page.getByText('Singing along').click();
  if (isBluetooth) await press('Run the sound check').then(() => page.getByText('Done.').waitFor());
  const adjustment = Number(await page.getByLabel(/Headphone delay/).inputValue());
  await press('Go live');
  await page.getByLabel(/^Hear/).click();
  await sleep(5000);

  await server.api('PUT', '/rooms/main/cue', { track });
  // A player begins three segments back, which must lie within the song.
  type Desk = { cue: { position: number } | null };
  while (((await server.api<Desk>('GET', '/rooms/main/desk')).cue?.position ?? 0) < 8) await sleep(200);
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
    ...(isBluetooth && { 'ms found by the check': adjustment }),
  };
}

export function run(): Promise<void> {
  const measure = (setup: Setup) => (): Promise<Figures> => withCoresAwake((scope) => sing(scope, setup));
  return runCases({
    clean: measure({ network: CLEAN, seconds: 30 }),
    slow: measure({ network: SLOW, seconds: 30 }),
    bluetooth: measure({ network: CLEAN, seconds: 30, isBluetooth: true }),
    long: measure({ network: SLOW, seconds: 620 }),
  });
}
