// How often a page speaks to its server. The waits are partly random, so that all the pages do not speak in one
// instant.
import type { ClockEstimate } from './clock-estimate.ts';

/**
 * A player at least this far behind the live edge fetches whole segments. They come in time, and take a fifth of the
 * requests that parts do.
 */
export const WHOLE_SEGMENTS_FROM_SECONDS = 6;
const GOOD_CLOCK_SECONDS = 0.0003;
/** A page needs this many probes before it can play, so they are not slowed however busy the server is. */
const FIRST_PROBES = 6;
/** The ceiling is low, because every second of waiting may be a second of silence. */
const RETRY_SECONDS = { first: 0.25, max: 3 };

/**
 * Seconds until the next probe of the clock. It is short while the estimate is still improving, but no shorter than the
 * `wait` that a busy server asks for. Probes much closer together would queue behind each other.
 */
export function probeInterval(
  { size, uncertainty }: Pick<ClockEstimate, 'size' | 'uncertainty'>,
  wait: number,
): number {
  const isGaining = size < 15 || (size < 150 && uncertainty > GOOD_CLOCK_SECONDS);
  const wanted = isGaining ? (size < 100 ? 0.05 : 0.2) : 1 + Math.random();
  return size < FIRST_PROBES ? wanted : Math.max(wanted, wait * (0.5 + Math.random()));
}

/** Seconds until a lost socket is tried again. */
export function retryInterval(failures: number): number {
  return Math.min(RETRY_SECONDS.max, RETRY_SECONDS.first * 2 ** failures) * (0.5 + Math.random() / 2);
}
