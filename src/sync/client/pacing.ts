// How often a page speaks to its server. The random parts keep a congregation from doing so all in one instant.
import type { ClockEstimate } from './clock-estimate.ts';

/** From this far behind, whole segments come in time, at a fifth of the requests that parts take. */
export const WHOLE_SEGMENTS_FROM_SECONDS = 6;
const GOOD_CLOCK_SECONDS = 0.0003;
/** A page needs this many to start on, however crowded the server is. */
const FIRST_PROBES = 6;
/** The ceiling is low, because every second of waiting may be a second of silence. */
const RETRY_SECONDS = { first: 0.25, max: 3 };

/**
 * Seconds until the next probe of the clock: few while the estimate is still gaining from it, but no fewer than a
 * crowded server asks for. Probes much closer together would queue behind each other.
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
