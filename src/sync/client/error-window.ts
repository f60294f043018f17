import { mean } from '../../base/math.ts';

/** Estimates are made, and so the rate is changed, no more often than this. Each change costs the browser work. */
const REFRESH_SECONDS = 0.15;

/** A player's error, from its recent readings, which are each too rough to act on. */
export class ErrorWindow {
  readonly #band: readonly [number, number];
  #readings: { at: number; error: number }[] = [];
  #estimatedAt = Number.NEGATIVE_INFINITY;

  /** The estimate is the mean of the readings between the two quantiles in `band`. */
  constructor(band: readonly [number, number]) {
    this.#band = band;
  }

  add(at: number, error: number): void {
    this.#readings.push({ at, error });
  }

  clear(): void {
    this.#readings = [];
    this.#estimatedAt = Number.NEGATIVE_INFINITY;
  }

  isDue(now: number): boolean {
    return Math.abs(now - this.#estimatedAt) >= REFRESH_SECONDS;
  }

  /** Over the last `seconds`; older readings are dropped. */
  estimate(now: number, seconds: number): number {
    this.#readings = this.#readings.filter(({ at }) => at >= now - seconds && at <= now);
    const errors = this.#readings.map(({ error }) => error).sort((a, b) => a - b);
    this.#estimatedAt = now;
    return mean(errors.slice(Math.floor(this.#band[0] * errors.length), Math.ceil(this.#band[1] * errors.length)));
  }
}
