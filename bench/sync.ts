// How far apart real browsers sound, from recordings of what they play. Needs PulseAudio, and Firefox for two cases.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import type { Page } from 'playwright-core';
import { quantile } from '../src/base/math.ts';
import { findFfmpeg } from '../src/ffmpeg/find.ts';
import { lagsAt, locate, lockSeconds, silences, spreadAt, times } from './ear/analysis.ts';
import { openChromium, openFirefox } from './ear/browsers.ts';
import { type Hall, openHall, RATE } from './ear/hall.ts';
import { type Network, throughLink } from './ear/link.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { type Server, startServer } from './support/server.ts';

const SEATS = 3;
const SETTLE_SECONDS = 8;
const NOISE = 'anoisesrc=c=pink:seed=1,lowpass=1500';
const SLOW: Network = { delay: 60, jitter: 40 };
const { path: ffmpeg } = await findFfmpeg();

interface Setup {
  kind: 'session' | 'broadcast';
  seconds?: number;
  /** Of the last seat. The first has a perfect link, and the middle one half of this. */
  network?: Network;
  firefox?: boolean;
}

interface Service {
  server: Server;
  hall: Hall;
  pages: Page[];
  /** When the last listener tapped. */
  joinedAt: number;
  /** The session's sound. */
  reference: Float32Array;
}

async function startSession(scope: Scope, server: Server, seconds: number): Promise<Float32Array> {
  const path = join(scope.folder(), 'noise.wav');
  const args = ['-f', 'lavfi', '-t', String(seconds), '-i', NOISE, path, '-ar', String(RATE), '-f', 'f32le', '-'];
  const { stdout } = await execa(ffmpeg, args, { encoding: 'buffer', stripFinalNewline: false });
  const track = await server.upload(path);
  const lines = times(0, 60, 1).map((second) => `[00:${String(second).padStart(2, '0')}.00]Line ${second}\n`);
  await server.api('PUT', `/tracks/${track}/words`, lines.join(''));
  const items = [{ kind: 'song', track }];
  const { id } = await server.api<{ id: string }>('POST', '/services', { title: 'Noise', items });
  while ((await server.api<{ state: string }>('GET', `/services/${id}`)).state === 'compiling') await sleep(200);
  await server.api('PUT', '/rooms/main/session', { service: id });
  return new Float32Array(stdout.slice().buffer);
}

async function gather(scope: Scope, { kind, seconds = 30, network, firefox }: Setup): Promise<Service> {
  const server = await startServer(scope);
  const hall = await openHall(scope, SEATS);
  const reference = kind === 'session' ? await startSession(scope, server, seconds + 45) : new Float32Array();
  if (kind === 'broadcast') {
    const output = ['-c:a', 'aac', '-aac_coder', 'fast', '-f', 'flv', server.room.rtmpUrl];
    scope.start(ffmpeg, ['-re', '-f', 'lavfi', '-i', NOISE, ...output]);
  }
  const pages: Page[] = [];
  for (let seat = 0; seat < SEATS; seat++) {
    const share = seat / (SEATS - 1);
    const link = { delay: share * (network?.delay ?? 0), jitter: share * (network?.jitter ?? 0) };
    const url = await throughLink(scope, server.room.listenUrl, link);
    if (firefox && share === 1) await sleep(8000, openFirefox(scope, url, hall.environment(seat)));
    else pages.push(await openChromium(scope, url, hall.environment(seat)));
  }
  for (const page of pages) {
    await sleep(500 + 500 * Math.random());
    await page.getByRole('button', { name: 'Listen' }).click();
  }
  return { server, hall, pages, reference, joinedAt: hall.timeOf() };
}

function steady(setup: Setup): Promise<Figures> {
  return Scope.run(async (scope) => {
    const { seconds = 30 } = setup;
    const { hall, joinedAt } = await gather(scope, setup);
    await sleep((seconds + 1) * 1000);
    const seats = hall.recordings();
    const [from, to] = [joinedAt + SETTLE_SECONDS, joinedAt + seconds];
    const spreads = times(from, to, 0.5).map((time) => spreadAt(seats, time));
    if (process.env.SERIES) for (const time of times(joinedAt, to, 1)) console.log(lagsAt(seats, time).join('\t'));
    const minutes = { 'first minute': spreads.slice(0, 120), 'last minute': spreads.slice(-120) };
    const ends = Object.entries(minutes).map(([name, some]) => [`p95 ms in the ${name}`, quantile(some, 0.95)]);
    return {
      'p50 ms': quantile(spreads, 0.5),
      'p95 ms': quantile(spreads, 0.95),
      ...(seconds > 120 && Object.fromEntries(ends)),
      dropouts: seats.flatMap((seat) => silences(seat, from, to)).length,
      'seconds to join': lockSeconds(seats, joinedAt, from),
    };
  });
}

/** Notes when each line of words is first painted. */
const WATCH_WORDS = `window.shown = {};
  new MutationObserver(() => {
    const text = document.querySelector('.cue')?.textContent;
    requestAnimationFrame(() => { shown[text] ??= Date.now(); });
  }).observe(document.body, { subtree: true, childList: true, characterData: true });`;

/** Listeners join a session; then its host seeks, and pauses. */
async function commands(scope: Scope): Promise<Figures> {
  const { server, hall, pages, joinedAt, reference } = await gather(scope, { kind: 'session' });
  const command = async (body: object): Promise<number> => {
    const givenAt = hall.timeOf();
    await server.api('PUT', '/rooms/main/session', body);
    return givenAt;
  };
  for (const page of pages) await page.evaluate(WATCH_WORDS);
  await sleep(6000);
  const soughtAt = await command({ position: 45 });
  await sleep(8000);
  const pausedAt = await command({ playing: false });
  await sleep(2500);

  const seats = hall.recordings();
  const placeOf = (seat: Float32Array, time: number): number => locate(seat, time, reference, 30, 30) - time;
  /** Whether the first sound in a stretch of time is other than what the seat goes on to play. */
  const beginsWrong = (seat: Float32Array, from: number, to: number): boolean => {
    const [gap] = silences(seat, from, to).filter((silence) => silence.to - silence.from > 0.3);
    return !gap || !(Math.abs(placeOf(seat, gap.to) - placeOf(seat, to - 0.5)) < 0.02);
  };
  const stops = seats.map((seat) => silences(seat, pausedAt, pausedAt + 2)[0]?.from ?? Number.NaN);
  const wordErrors = await Promise.all(
    seats.map(async (seat, index) => {
      const shown = await pages[index]?.evaluate<Record<string, number>>('shown');
      const place = placeOf(seat, pausedAt - 1);
      return [46, 47, 48, 49, 50].map((second) => hall.timeOf(shown?.[`Line ${second}`] ?? 0) - (second - place));
    }),
  );
  return {
    'seconds to join': lockSeconds(seats, joinedAt, soughtAt - 0.5),
    'seconds after a seek': lockSeconds(seats, soughtAt, pausedAt - 0.5),
    'wrong passages': seats.filter((seat) => beginsWrong(seat, 0, soughtAt) || beginsWrong(seat, soughtAt, pausedAt))
      .length,
    'ms between stops': (Math.max(...stops) - Math.min(...stops)) * 1000,
    'ms from words to sound, worst': Math.max(...wordErrors.flat().map(Math.abs)) * 1000,
  };
}

export function run(): Promise<void> {
  return runCases({
    session: () => steady({ kind: 'session' }),
    broadcast: () => steady({ kind: 'broadcast' }),
    'slow-session': () => steady({ kind: 'session', network: SLOW }),
    'slow-broadcast': () => steady({ kind: 'broadcast', network: SLOW }),
    commands: () => Scope.run(commands),
    firefox: () => steady({ kind: 'session', firefox: true }),
    'firefox-long': () => steady({ kind: 'broadcast', firefox: true, seconds: 600 }),
  });
}
