import type { Clock } from '../../base/clock.ts';

/** How long a place waits for a listener who has dropped out, or for a page to load. */
const HOLD_SECONDS = 30;
/**
 * A connection must be this old before the same listener may open another beyond the cap: no client gives up on one
 * sooner.
 */
const REPLACE_AFTER_SECONDS = 5;
const MAX_PARTIES = 50_000;

/**
 * Listeners who share one identity, and so cannot be told apart. Each open connection takes a place, and so does each
 * hold.
 */
interface Party {
  /** How many connections it has. */
  open: number;
  /** When each hold runs out, the soonest first. */
  held: number[];
  connectedAt: number;
  isBeyondCap: boolean;
}

/**
 * Counts the places taken under a cap: by listeners who are connected, and by those for whom one is held. A listener is
 * identified by any string.
 */
export class ListenerPlaces {
  readonly #clock: Pick<Clock, 'now'>;
  readonly #parties = new Map<string, Party>();
  #taken = 0;
  #arrivals = 0;

  constructor(clock: Pick<Clock, 'now'>) {
    this.#clock = clock;
  }

  get taken(): number {
    return this.#taken;
  }

  /** How many places have ever been given. */
  get arrivals(): number {
    return this.#arrivals;
  }

  /** Holds a listener's place for longer. False if they have none. */
  renew(listener: string): boolean {
    const party = this.#parties.get(listener);
    if (party?.open === 0) party.held[party.held.length - 1] = this.#clock.now() + HOLD_SECONDS;
    return party !== undefined;
  }

  /** Gives a place to a listener who has none, whatever the cap. */
  hold(listener: string): void {
    if (this.renew(listener) || this.#parties.size >= MAX_PARTIES) return;
    this.#partyOf(listener).held.push(this.#clock.now() + HOLD_SECONDS);
    this.#countArrival();
  }

  /** Moves a held place from one identity to another that has none, for a listener who is now known by a new name. */
  handOver(from: string, to: string): void {
    const party = this.#parties.has(to) ? undefined : this.#parties.get(from);
    const until = party?.held.pop();
    if (!party || until === undefined) return;
    this.#partyOf(to).held.push(until);
    this.#forgetIfEmpty(from, party);
  }

  /**
   * Gives a place to a lasting connection, and returns what to call when it closes. Returns undefined if there is none.
   */
  connect(listener: string, isFull: boolean): (() => void) | undefined {
    const now = this.#clock.now();
    const known = this.#parties.get(listener);
    if (known?.held.pop() === undefined) {
      // A phone that lost its signal reconnects before we can tell that its old connection is dead. So a known listener
      // may have one connection beyond the cap.
      const mayReplace = known && !known.isBeyondCap && now - known.connectedAt >= REPLACE_AFTER_SECONDS;
      if (isFull && !mayReplace) return undefined;
      if (known) known.isBeyondCap = isFull;
      this.#countArrival();
    }
    const party = this.#partyOf(listener);
    party.open++;
    party.connectedAt = now;
    return () => {
      party.open--;
      party.held.push(this.#clock.now() + HOLD_SECONDS);
    };
  }

  /** Frees the places whose holds have run out. */
  sweep(): void {
    const now = this.#clock.now();
    for (const [listener, party] of this.#parties) {
      while ((party.held[0] ?? Infinity) <= now) {
        party.held.shift();
        party.isBeyondCap = false;
        this.#taken--;
      }
      this.#forgetIfEmpty(listener, party);
    }
  }

  #countArrival(): void {
    this.#taken++;
    this.#arrivals++;
  }

  #partyOf(listener: string): Party {
    const party = this.#parties.get(listener) ?? { open: 0, held: [], connectedAt: 0, isBeyondCap: false };
    this.#parties.set(listener, party);
    return party;
  }

  #forgetIfEmpty(listener: string, { open, held }: Party): void {
    if (open + held.length === 0) this.#parties.delete(listener);
  }
}
