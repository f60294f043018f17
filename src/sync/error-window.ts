/** Estimates are made, and so the rate is changed, no more often than this. Each change costs the browser work. */
const REFRESH_SECONDS = 0.15;

/** A player's error, from its recent readings, which are each too rough to act on. */
export class ErrorWindow {
  readonly #band: readonly [number, number];
  #readings: { at: number; error: number }[] = [];
  #estimate = { at: Number.NEGATIVE_INFINITY, error: 0 };

  /** The truth is the mean of the readings between the two quantiles in `band`. */
  constructor(band: readonly [number, number]) {
    this.#band = band;
  }

  get latest(): number {
    return this.#estimate.error;
  }

  add(at: number, error: number): void {
    this.#readings.push({ at, error });
  }

  clear(): void {
    this.#readings = [];
    this.#estimate.at = Number.NEGATIVE_INFINITY;
  }

  /** Over the last `seconds`; older readings are dropped. */
  estimate(now: number, seconds: number): number {
    if (Math.abs(now - this.#estimate.at) < REFRESH_SECONDS) return this.latest;
    this.#readings = this.#readings.filter(({ at }) => at >= now - seconds && at <= now);
    const errors = Float64Array.from(this.#readings.map(({ error }) => error)).sort();
    const band = errors.subarray(Math.floor(this.#band[0] * errors.length), Math.ceil(this.#band[1] * errors.length));
    this.#estimate = { at: now, error: band.reduce((sum, error) => sum + error, 0) / band.length };
    return this.latest;
  }
}
