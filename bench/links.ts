// What a listener on a weak link hears, beside one on a perfect link. Needs PulseAudio.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { quantile } from '../src/base/math.ts';
import { locate, silences, times } from './ear/analysis.ts';
import { NOISE, seatAudience } from './ear/audience.ts';
import { lostWords, SPEECH, speechSource } from './ear/counted-speech.ts';
import { throughWeakLink, type WeakLink } from './ear/weak-link.ts';
import { withCoresAwake } from './support/cores.ts';
import { ffmpeg, film, publish } from './support/publisher.ts';
import { type Figures, runCases } from './support/runs.ts';
import type { Scope } from './support/scope.ts';
import { startServer } from './support/server.ts';

const STRONG_KILOBITS = 5000;
/** Listeners hear the waiting music for this long before the service begins. */
const WAITING_SECONDS = 12;
const TOGETHER_SECONDS = 0.05;

interface Setup {
  kind: 'broadcast' | 'session';
  kilobits: number;
  /** Each way. */
  delayMs?: number;
  /** How long to listen for, from the first word. After the words comes noise, by which the lag is measured. */
  seconds?: number;
  /** What happens to the link, 8 s into the words. */
  mishap?(link: WeakLink): Promise<void>;
}

async function listenThrough(
  scope: Scope,
  { kind, kilobits, delayMs = 150, seconds = 45, mishap }: Setup,
): Promise<Figures> {
  const server = await startServer(scope);
  const source = `${speechSource()}[words];${NOISE},volume=0.5[noise];[words][noise]concat=v=0:a=1`;
  const path = await film(scope, source, seconds + 10);
  const file = join(scope.folder(), 'words.wav');
  await execa(ffmpeg, ['-i', path, file]);
  const track = await server.upload(file);
  const link = await throughWeakLink(scope, server.room.listenUrl, kilobits, delayMs);
  const { hall, pages } = await seatAudience(scope, [server.room.listenUrl, link.url]);
  await sleep(WAITING_SECONDS * 1000);

  const beganAt = hall.timeOf();
  if (kind === 'broadcast') publish(scope, path, server.room.rtmpUrl);
  else await server.api('PUT', '/rooms/main/session', { track });
  const mishapAt = beganAt + 8;
  await Promise.all([sleep(seconds * 1000), sleep(8000).then(() => mishap?.(link))]);
  const isLight = await pages[1]?.evaluate(
    `performance.getEntriesByType('resource').filter(({ name }) => name.includes('.m4s')).pop().name.includes('light')`,
  );

  const [strong = new Float32Array(), weak = strong] = hall.recordings();
  const [noiseFrom, end] = [beganAt + SPEECH.seconds + 12, beganAt + seconds - 1];
  const lags = times(noiseFrom, end, 1).map((time) => ({ time, lag: time - locate(weak, time, strong, time - 5, 6) }));
  const lastLags = lags.slice(-5).map(({ lag }) => lag);
  const apartUntil = lags.findLast(({ lag }) => !(Math.abs(lag) < TOGETHER_SECONDS))?.time ?? noiseFrom;
  return {
    'words lost': lostWords(weak).length,
    'ms behind at the end': 1000 * quantile(lastLags, 0.5),
    'dropouts after the words': silences(weak, noiseFrom, end).length,
    'light at the end': Number(isLight),
    ...(mishap && { 'seconds until back, at most': apartUntil + 1 - mishapAt }),
  };
}

async function drop(link: WeakLink): Promise<void> {
  link.isDown = true;
  await sleep(3000);
  link.isDown = false;
}

async function narrow(link: WeakLink): Promise<void> {
  link.kilobits = 80;
  await sleep(15_000);
  link.kilobits = STRONG_KILOBITS;
}

export function run(): Promise<void> {
  const setups: Record<string, Setup> = {
    drop: { kind: 'broadcast', kilobits: STRONG_KILOBITS, delayMs: 20, seconds: 60, mishap: drop },
    narrow: { kind: 'broadcast', kilobits: STRONG_KILOBITS, delayMs: 20, seconds: 100, mishap: narrow },
  };
  for (const kind of ['broadcast', 'session'] as const) {
    for (const kilobits of [64, 80, 150]) setups[`${kind}-${kilobits}`] = { kind, kilobits };
  }
  const cases = Object.entries(setups).map(([name, setup]) => [
    name,
    () => withCoresAwake((scope) => listenThrough(scope, setup)),
  ]);
  return runCases(Object.fromEntries(cases));
}
