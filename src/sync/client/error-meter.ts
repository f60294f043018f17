import { ErrorWindow } from './error-window.ts';
import type { SyncMethod } from './methods.ts';
import { OutputLatency } from './output-latency.ts';
import type { FollowerInput } from './player-io.ts';

/**
 * Measures by how many seconds a player is ahead of where it should be, from readings that are each too rough to act
 * on.
 */
export class ErrorMeter {
  /** Where the player should be: its position minus the server's time. */
  offset = Number.NaN;
  readonly #method: SyncMethod;
  readonly #window: ErrorWindow;
  readonly #latency = new OutputLatency();
  /** By how much changes of rate have moved the sound, in all. */
  #steered = 0;

  constructor(method: SyncMethod) {
    this.#method = method;
    this.#window = new ErrorWindow(method.band);
  }

  /** Takes in one reading, and returns the error that it shows by itself. */
  add(input: FollowerInput): number {
    const { now, reading } = input;
    const error = reading.position + this.#method.stale - now - this.offset;
    this.#window.add(now, error - this.#knownPart(input));
    return error;
  }

  /** Forgets the readings, for when the player has been moved. */
  clear(): void {
    this.#window.clear();
  }

  /** A seek has ended, at this time on the device's clock. */
  noteSeek(local: number): void {
    this.#latency.sought(local);
  }

  /** A change of rate has moved the sound by this much. */
  noteSteering(seconds: number): void {
    this.#steered += seconds;
  }

  /** A quick estimate, for a player that is not yet heard. */
  whileJoining(input: FollowerInput): number {
    const read = this.#window.estimate(input.now, this.#method.measure.joining);
    return read - this.#latency.misjudged(input.local) + this.#knownPart(input);
  }

  /** A careful estimate, or nothing if the last one is still fresh. */
  whileFollowing(input: FollowerInput): number | undefined {
    if (!this.#window.isDue(input.now)) return undefined;
    const { trims, measure } = this.#method;
    const read = this.#window.estimate(input.now, measure.following);
    return (trims === 'rate' ? this.#latency.correct(input.local, read) : read) + this.#knownPart(input);
  }

  /**
   * The part of the error that comes from our own steering, and from changes to our estimate of the server's clock.
   * It is known exactly, so it is kept out of the averaged readings and takes effect at once.
   */
  #knownPart({ now, local }: FollowerInput): number {
    return this.#steered + local - now;
  }
}
