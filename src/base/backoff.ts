/** The waits between tries, in seconds: each is twice the one before, up to `max`. */
export class Backoff {
  readonly #firstSeconds: number;
  readonly #maxSeconds: number;
  #failures = 0;

  constructor({ first, max }: { first: number; max: number }) {
    this.#firstSeconds = first;
    this.#maxSeconds = max;
  }

  /** Since the last reset. */
  get failures(): number {
    return this.#failures;
  }

  /** Counts a failure, and returns how long to wait after it. */
  next(): number {
    return Math.min(this.#maxSeconds, this.#firstSeconds * 2 ** this.#failures++);
  }

  reset(): void {
    this.#failures = 0;
  }
}
