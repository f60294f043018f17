import type { Clock } from '../../base/clock.ts';

/**
 * Recording goes on this long after the host leaves, because their last words are still on their way through the mixer.
 */
const LAST_WORDS_SECONDS = 2;
/** Waiting music stops when no one has fetched it for this long. */
const UNHEARD_FOR_SECONDS = 8;

interface HostPresenceOptions {
  clock: Clock;
  graceSeconds(): number;
  /** Whether a host has the studio open, which keeps the broadcast going while no one speaks. */
  isHeld(): boolean;
}

/** Whether a host is on in a broadcast, and so when the broadcast should end by itself. All times are server times. */
export class HostPresence {
  readonly #options: HostPresenceOptions;
  #state: { on: boolean; since: number } | undefined;
  #listenedAt: number;
  #heldAt = Number.NEGATIVE_INFINITY;

  constructor(options: HostPresenceOptions) {
    this.#options = options;
    this.#listenedAt = options.clock.now();
  }

  /** Absent while the broadcast has only ever been waiting music. */
  get state(): Readonly<{ on: boolean; since: number }> | undefined {
    return this.#state;
  }

  /** Whether the mix has a host in it, counting the last words of one who has just left. */
  get isHeard(): boolean {
    if (!this.#state) return false;
    return this.#state.on || this.#options.clock.now() < this.#state.since + LAST_WORDS_SECONDS;
  }

  /** Whether no host has been on for the whole grace period, so that only an open studio keeps the broadcast going. */
  get isUnattended(): boolean {
    const { clock, graceSeconds } = this.#options;
    return this.#state !== undefined && !this.#state.on && clock.now() - this.#state.since > graceSeconds();
  }

  /** When the broadcast will end by itself, unless a host comes back or opens the studio. */
  get endsAt(): number | undefined {
    const { graceSeconds, isHeld } = this.#options;
    if (!this.#state || this.#state.on || isHeld()) return undefined;
    return Math.max(this.#state.since, this.#heldAt) + graceSeconds();
  }

  /** A host has come or gone. Either way, the broadcast is more than waiting music from now on. */
  set(on: boolean): void {
    this.#state = { on, since: this.#options.clock.now() };
  }

  noteListener(): void {
    this.#listenedAt = this.#options.clock.now();
  }

  /**
   * Returns whether the grace period is up, or no one is listening to waiting music. Call it often: this is also how
   * the time at which the last studio closed is known.
   */
  checkAbandoned(): boolean {
    const now = this.#options.clock.now();
    if (this.#options.isHeld()) this.#heldAt = now;
    return this.#state ? now > (this.endsAt ?? now) : now - this.#listenedAt > UNHEARD_FOR_SECONDS;
  }
}
