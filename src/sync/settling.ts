import { clamp, quantile } from '../base/math.ts';

/** By the output's age in seconds: when readings begin to count again, count fully, and need no more care. */
const AGE = { doubted: 5.5, trusted: 9, fading: 11, settled: 16 };
const DECAY_SECONDS = 2.7;
const SLOPE_SECONDS = 2.5;
/** A busy machine makes readings wander later too, so steering goes by their median over this long. */
const STEADY_SECONDS = 6;
/** A larger change than this is the sound itself moving. */
const MOST_MISJUDGED = 0.1;

interface Point {
  at: number;
  error: number;
}

const shareOf = (value: number, from: number, to: number): number => clamp((value - from) / (to - from), 0, 1);

/**
 * A newly opened output judges its latency well at first, then wanders off by as much as 20 ms, and comes back within
 * about twelve seconds. The sound does not move meanwhile. So the first reading is held to while the others wander,
 * and once they are coming back, their slope tells how far they have still to go.
 */
export class Settling {
  readonly #openedAt: number;
  /** Errors as they would have been with no steering. */
  #recent: Point[] = [];
  #believed: Point[] = [];
  #first: number | undefined;
  #steered = 0;

  constructor(openedAt: number) {
    this.#openedAt = openedAt;
  }

  /** After a seek, earlier readings no longer compare. */
  restart(): void {
    this.#recent = [];
    this.#believed = [];
    this.#first = undefined;
  }

  /** The true error, given the one that was read. `rate` has been in force since the last call. */
  correct(now: number, read: number, rate: number): number {
    const age = now - this.#openedAt;
    this.#steered += (rate - 1) * (now - (this.#recent[this.#recent.length - 1]?.at ?? now));
    const error = read - this.#steered;
    this.#first ??= error;
    this.#recent = [...this.#recent.filter(({ at }) => at > now - SLOPE_SECONDS), { at: now, error }];
    const slope = (error - (this.#recent[0]?.error ?? error)) / SLOPE_SECONDS;
    const heading = error + slope * DECAY_SECONDS * (1 - shareOf(age, AGE.fading, AGE.settled));
    const believed = this.#first + (heading - this.#first) * shareOf(age, AGE.doubted, AGE.trusted);
    const window = clamp((age - AGE.trusted) / 2, 0, STEADY_SECONDS);
    this.#believed = [...this.#believed.filter(({ at }) => at > now - window), { at: now, error: believed }];
    const truth = quantile(
      this.#believed.map((point) => point.error),
      0.5,
    );
    return read + clamp(truth - error, -MOST_MISJUDGED, MOST_MISJUDGED);
  }
}
