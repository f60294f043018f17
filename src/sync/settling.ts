import { approach, clamp, quantile } from '../base/math.ts';

/** How much of its worst an output misjudges its latency by, at each second since it started. Measured on PulseAudio. */
const COURSE = [
  0, 0.1, 0.45, 0.75, 0.95, 1, 0.86, 0.66, 0.51, 0.4, 0.32, 0.25, 0.2, 0.15, 0.11, 0.09, 0.07, 0.05, 0.03,
];
/** Keeps the fit near zero until it has about a second of readings to go by. */
const CAUTION = 0.06;
/** A change between two readings that is larger than this, and than half the misjudgement, is the sound itself moving. */
const LEAP = 0.008;
/** A busy machine makes readings wander later too, so steering goes by their median over this long. */
const STEADY_SECONDS = 4;
const MOST_MISJUDGED = 0.12;
/** A crystal's drift alone is fitted as a misjudgement of about this size. */
const DRIFT_IN_COURSE = 0.0005;

interface Point {
  at: number;
  /** As it would have been with no steering, and with no earlier start. */
  error: number;
  share: number;
}

interface Start {
  at: number;
  size: number;
}

function shareAt(age: number): number {
  const [before = 0, after = 0] = [COURSE[Math.floor(age)], COURSE[Math.floor(age) + 1]];
  return before + (after - before) * (age % 1);
}

/**
 * An output that has just started misjudges its latency: not at first, by up to 120 ms after five seconds, and hardly
 * at all after fifteen. The sound does not move meanwhile. The course is always the same and only its size differs, so
 * the size is found by least squares, from how the readings change.
 */
export class Settling {
  readonly #startedAt: number;
  /** Those whose course is not over. Their sizes are taken as known. */
  readonly #earlier: readonly Start[];
  #recent: Point[] = [];
  #steered = 0;
  /** Of the readings since the sound last moved. The two sums are kept across its moves. */
  #mean = { count: 0, share: 0, error: 0 };
  #covariance = 0;
  #variance = CAUTION;

  constructor(startedAt = 0, earlier: readonly Start[] = []) {
    this.#startedAt = startedAt;
    this.#earlier = earlier;
  }

  /** For after a seek, whose work can let the output run dry and start again. */
  afresh(now: number): Settling {
    const starts = [...this.#earlier, { at: this.#startedAt, size: this.#size }];
    const lasting = starts.filter(({ at, size }) => size !== 0 && now >= at && now < at + COURSE.length);
    return new Settling(now, lasting);
  }

  /** By how much readings are now too high. */
  misjudged(now: number): number {
    return this.#leftOver(now) + this.#size * shareAt(now - this.#startedAt);
  }

  /** The true error, given the one that was read. `rate` has been in force since the last call. */
  correct(now: number, read: number, rate: number): number {
    const last = this.#recent[this.#recent.length - 1];
    this.#steered += (rate - 1) * (now - (last?.at ?? now));
    const point = { at: now, error: read - this.#steered - this.#leftOver(now), share: shareAt(now - this.#startedAt) };
    const hasMoved = !last || Math.abs(point.error - last.error) > LEAP + Math.abs(this.misjudged(now)) / 2;
    if (hasMoved) this.#mean = { count: 0, share: 0, error: 0 };
    this.#fit(point);
    this.#recent = [...this.#recent.filter(({ at }) => at > now - STEADY_SECONDS), point];
    const truths = this.#recent.map(({ error, share }) => error - this.#size * share);
    return clamp(quantile(truths, 0.5) + this.#steered, read - MOST_MISJUDGED, read + MOST_MISJUDGED);
  }

  get #size(): number {
    return clamp(approach(this.#covariance / this.#variance, 0, DRIFT_IN_COURSE), -MOST_MISJUDGED, MOST_MISJUDGED);
  }

  #leftOver(now: number): number {
    return this.#earlier.reduce((sum, { at, size }) => sum + size * shareAt(now - at), 0);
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
