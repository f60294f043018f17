import { EvensongError } from '../../base/errors.ts';
import type { EncoderRun, EncoderWork } from './encoder-choice.ts';
import type { Part } from './fragments.ts';

const MAX_WAITERS = 10_000;

export interface ActiveRun extends EncoderRun {
  next: number;
  readonly stop: AbortController;
}

interface Waiter {
  /** Undefined for the whole part. */
  index: number | undefined;
  settle(error?: unknown): void;
}

/** A part that someone needs: what is missing of it, who is making that, and who is waiting. */
export class EncodeJob implements EncoderWork {
  readonly part: Part;
  readonly missing: Set<number>;
  runs: ActiveRun[] = [];
  wantedAt = 0;
  holders = 0;
  /** Runs that have failed since the last fragment was made. */
  failures = 0;
  readonly #waiters = new Set<Waiter>();

  constructor(part: Part, missing: Iterable<number>) {
    this.part = part;
    this.missing = new Set(missing);
  }

  get awaited(): number[] {
    return [...new Set([...this.#waiters].flatMap(({ index }) => index ?? []))];
  }

  /** Resolves when the fragment is there or, with no index, when all of them are. */
  async wait(index: number | undefined, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    if (this.#has(index)) return;
    if (this.#waiters.size >= MAX_WAITERS) {
      throw new EvensongError('unavailable', 'Too many requests are waiting for this sound. Try again shortly.');
    }
    await new Promise<void>((resolve, reject) => {
      const abort = (): void => waiter.settle(signal?.reason);
      const waiter: Waiter = {
        index,
        settle: (error) => {
          this.#waiters.delete(waiter);
          signal?.removeEventListener('abort', abort);
          if (error === undefined) resolve();
          else reject(error);
        },
      };
      signal?.addEventListener('abort', abort);
      this.#waiters.add(waiter);
    });
  }

  made(index: number): void {
    this.missing.delete(index);
    this.failures = 0;
    for (const waiter of this.#waiters) if (this.#has(waiter.index)) waiter.settle();
  }

  /** Stops its encoders, and fails those who wait. */
  abandon(reason: unknown): void {
    for (const run of this.runs.splice(0)) run.stop.abort(reason);
    for (const waiter of this.#waiters) waiter.settle(reason);
  }

  #has(index: number | undefined): boolean {
    return index === undefined ? this.missing.size === 0 : !this.missing.has(index);
  }
}
