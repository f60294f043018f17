// How far apart real browsers sound, from recordings of what they play. Needs PulseAudio, and Firefox or
// WebKitGTK for the cases named after them.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { locate, lockSeconds, silences, times } from './ear/analysis.ts';
import { type Audience, type Browser, hearOut, NOISE, seatAudience } from './ear/audience.ts';
import { hurrySound, RATE } from './ear/hall.ts';
import { type Network, throughLink } from './ear/link.ts';
import { withCoresAwake } from './support/cores.ts';
import { ffmpeg, film, publish } from './support/publisher.ts';
import { type Figures, runCases } from './support/runs.ts';
import type { Scope } from './support/scope.ts';
import { type Server, startServer } from './support/server.ts';

const SEATS = 3;
const SLOW: Network = { delay: 60, jitter: 40 };

interface Setup {
  kind: 'session' | 'broadcast';
  seconds?: number;
  /** Of the last seat. The first has a perfect link, and the middle one half of this. */
  network?: Network;
  /** The browser in the last seat. */
  last?: Browser;
  /** Over ten minutes, a shared machine would otherwise keep the browsers' sound waiting now and then. */
  hurried?: boolean;
}

interface Service extends Audience {
  server: Server;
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

async function gather(scope: Scope, { kind, seconds = 30, network, last }: Setup): Promise<Service> {
  const server = await startServer(scope);
  const reference = kind === 'session' ? await startSession(scope, server, seconds + 45) : new Float32Array();
  if (kind === 'broadcast') publish(scope, await film(scope, NOISE, seconds + 45), server.room.rtmpUrl);
  const urls: URL[] = [];
  for (let seat = 0; seat < SEATS; seat++) {
    const share = seat / (SEATS - 1);
    const link = { delay: share * (network?.delay ?? 0), jitter: share * (network?.jitter ?? 0) };
    urls.push(await throughLink(scope, server.room.listenUrl, link));
  }
  return { server, reference, ...(await seatAudience(scope, urls, last)) };
}

function steady(setup: Setup): Promise<Figures> {
  return withCoresAwake(async (scope) => {
    const audience = await gather(scope, setup);
    if (setup.hurried) await sleep(2000).then(hurrySound);
    return hearOut(audience, setup.seconds);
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
    commands: () => withCoresAwake(commands),
    firefox: () => steady({ kind: 'session', last: 'firefox' }),
    'firefox-long': () => steady({ kind: 'broadcast', last: 'firefox', seconds: 600, hurried: true }),
    webkit: () => steady({ kind: 'session', last: 'webkit' }),
  });
}
