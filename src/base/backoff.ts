/** The waits between tries, in seconds: each is twice the one before, up to `max`. */
export class Backoff {
  readonly #first: number;
  readonly #max: number;
  #failures = 0;

  constructor({ first, max }: { first: number; max: number }) {
    this.#first = first;
    this.#max = max;
  }

  /** Since the last reset. */
  get failures(): number {
    return this.#failures;
  }

  /** Counts a failure, and returns how long to wait after it. */
  next(): number {
    return Math.min(this.#max, this.#first * 2 ** this.#failures++);
  }

  reset(): void {
    this.#failures = 0;
  }
}
