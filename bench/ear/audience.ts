// Real browsers in a hall, and how far apart they sound.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { quantile } from '../../src/base/math.ts';
import { FIRST_CORRECTION, SECONDS_BETWEEN_CORRECTIONS } from '../../src/sync/client/drift-correction.ts';
import type { Figures } from '../support/runs.ts';
import type { Scope } from '../support/scope.ts';
import { type Gap, lagsAt, lockSeconds, silences, spreadAt, times } from './analysis.ts';
import { openChromium, openFirefox } from './browsers.ts';
import { type Hall, openHall } from './hall.ts';
import { openWebKit, type WebKitPage } from './webkit.ts';

/** An ffmpeg source of sound that matches itself at one offset only. */
export const NOISE = 'anoisesrc=c=pink:seed=1,lowpass=1500';
export const SETTLE_SECONDS = 8;

export type Browser = 'chromium' | 'firefox' | 'webkit';

export interface Audience {
  hall: Hall;
  /** Those of Chromium. */
  pages: Page[];
  /** When the last listener tapped. */
  joinedAt: number;
  /** The browser in the last seat. The others are Chromium. */
  last: Browser;
}

/** Opens a hall with a seat for each address, and fills it. */
export async function seatAudience(scope: Scope, urls: readonly (URL | string)[], last?: Browser): Promise<Audience> {
  return seatInHall(scope, await openHall(scope, urls.length), urls, last);
}

/** Opens one browser at each address, and taps "Listen" in each. */
export async function seatInHall(
  scope: Scope,
  hall: Hall,
  urls: readonly (URL | string)[],
  last: Browser = 'chromium',
): Promise<Audience> {
  const pages: Page[] = [];
  let webKit: WebKitPage | undefined;
  for (const [seat, url] of urls.entries()) {
    const browser = seat === urls.length - 1 ? last : 'chromium';
    if (browser === 'firefox') await sleep(8000, openFirefox(scope, new URL(url), hall.environment(seat)));
    else if (browser === 'webkit') webKit = await openWebKit(scope, new URL(url), hall.environment(seat));
    else pages.push(await openChromium(scope, new URL(url), hall.environment(seat)));
  }
  for (const page of pages) {
    await sleep(500 + 500 * Math.random());
    await page.getByRole('button', { name: 'Listen' }).click();
  }
  await webKit?.tap('Listen');
  return { hall, pages, joinedAt: hall.timeOf(), last };
}

/**
 * Firefox and WebKit may break off every two minutes to correct themselves, and once more after a bad start. A gap that leaves them over
 * 10 ms out is no correction.
 */
function correctionsAmong(gaps: readonly Gap[], seats: Float32Array[], joinedAt: number): Gap[] {
  let notBefore = joinedAt;
  return gaps.filter((gap) => {
    const isCorrection = gap.from > notBefore && spreadAt(seats, gap.to + 0.2) < 10;
    const wait =
      gap.from < joinedAt + 2 * FIRST_CORRECTION.settleSeconds
        ? FIRST_CORRECTION.driftSeconds
        : SECONDS_BETWEEN_CORRECTIONS;
    if (isCorrection) notBefore = gap.from + wait - 1;
    return isCorrection;
  });
}

/** Judges what has been heard since they settled. The sums take a while, so stop any other work first. */
export function judge({ hall, joinedAt, last }: Audience, to: number = hall.timeOf() - 1): Figures {
  const seats = hall.recordings();
  const from = joinedAt + SETTLE_SECONDS;
  const spreads = times(from, to, 0.5).map((time) => spreadAt(seats, time));
  if (process.env.SERIES) for (const time of times(joinedAt, to, 1)) console.log(lagsAt(seats, time).join('\t'));
  const gaps = seats.map((seat) => silences(seat, from, to));
  if (process.env.SERIES)
    console.log(gaps.map((seat) => seat.map((gap) => `${gap.from - joinedAt}–${gap.to - joinedAt}`)));
  const corrections = last !== 'chromium' ? correctionsAmong(gaps[gaps.length - 1] ?? [], seats, joinedAt) : [];
  const minutes = { 'first minute': spreads.slice(0, 120), 'last minute': spreads.slice(-120) };
  const ends = Object.entries(minutes).map(([name, some]) => [`p95 ms in the ${name}`, quantile(some, 0.95)]);
  return {
    'p50 ms': quantile(spreads, 0.5),
    'p95 ms': quantile(spreads, 0.95),
    ...(to - from > 120 && Object.fromEntries(ends)),
    dropouts: gaps.flat().length - corrections.length,
    ...(corrections.length > 0 && {
      corrections: corrections.length,
      'ms of the longest': 1000 * Math.max(...corrections.map((gap) => gap.to - gap.from)),
    }),
    'seconds to join': lockSeconds(seats, joinedAt, from),
  };
}

/** Listens for `seconds` from the last tap. */
export async function hearOut(audience: Audience, seconds = 30): Promise<Figures> {
  await sleep((audience.joinedAt + seconds + 1 - audience.hall.timeOf()) * 1000);
  return judge(audience, audience.joinedAt + seconds);
}
