import { clamp, quantile } from '../base/math.ts';

/** How much of its worst a new output misjudges its latency by, at each second of its age. Measured on PulseAudio. */
const COURSE = [0, 0.1, 0.4, 0.7, 0.95, 1, 0.88, 0.68, 0.52, 0.42, 0.33, 0.26, 0.2, 0.15, 0.11, 0.09, 0.07, 0.05, 0.03];
/** Keeps the fit near zero until it has about a second of readings to go by. */
const CAUTION = 0.06;
/** A change between two readings that is larger than this, and than half the misjudgement, is the sound itself moving. */
const LEAP = 0.008;
/** A busy machine makes readings wander later too, so steering goes by their median over this long. */
const STEADY_SECONDS = 4;
const MOST_MISJUDGED = 0.1;

interface Point {
  at: number;
  /** As it would have been with no steering. */
  error: number;
  share: number;
}

/**
 * A newly opened output misjudges its latency: not at first, by up to 60 ms after five seconds, and hardly at all after
 * fifteen. The sound does not move meanwhile. The course is always the same and only its size differs, so the size is
 * found by least squares, from how the readings change.
 */
export class Settling {
  readonly #openedAt: number;
  #recent: Point[] = [];
  #steered = 0;
  /** Of the readings since the sound last moved. The two sums are kept across its moves. */
  #mean = { count: 0, share: 0, error: 0 };
  #covariance = 0;
  #variance = CAUTION;

  constructor(openedAt: number) {
    this.#openedAt = openedAt;
  }

  /** After a seek, earlier readings no longer compare. */
  restart(): void {
    this.#recent = [];
  }

  /** By how much readings are now too high. */
  misjudged(now: number): number {
    return this.#size * this.#shareAt(now);
  }

  /** The true error, given the one that was read. `rate` has been in force since the last call. */
  correct(now: number, read: number, rate: number): number {
    const last = this.#recent[this.#recent.length - 1];
    this.#steered += (rate - 1) * (now - (last?.at ?? now));
    const point = { at: now, error: read - this.#steered, share: this.#shareAt(now) };
    const hasMoved = !last || Math.abs(point.error - last.error) > LEAP + Math.abs(this.misjudged(now)) / 2;
    if (hasMoved) this.#mean = { count: 0, share: 0, error: 0 };
    this.#fit(point);
    this.#recent = [...this.#recent.filter(({ at }) => at > now - STEADY_SECONDS), point];
    const truths = this.#recent.map(({ error, share }) => error - this.#size * share);
    return read + clamp(quantile(truths, 0.5) - point.error, -MOST_MISJUDGED, MOST_MISJUDGED);
  }

  get #size(): number {
    return clamp(this.#covariance / this.#variance, -MOST_MISJUDGED, MOST_MISJUDGED);
  }

  #shareAt(now: number): number {
    const age = now - this.#openedAt;
    const [before = 0, after = 0] = [COURSE[Math.floor(age)], COURSE[Math.floor(age) + 1]];
    return before + (after - before) * (age % 1);
  }

  /** Welford's running sums. */
  #fit({ share, error }: Point): void {
    const mean = this.#mean;
    const surprise = share - mean.share;
    mean.count++;
    mean.share += surprise / mean.count;
    mean.error += (error - mean.error) / mean.count;
    this.#covariance += surprise * (error - mean.error);
    this.#variance += surprise * (share - mean.share);
  }
}
