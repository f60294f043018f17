import { FALLBACK_SECONDS, inHandAt, isShortDelay } from './short-delay.ts';

const STEPS = [0, 2, 4, 8, 14, 20];
/** A second stall within this time shows a weak link, not a mishap. */
const STALLS_WITHIN_SECONDS = 60;
const FIRST_PROBATION_SECONDS = 60;
/** What must be left in the buffer, at the group's position, for a return to be worth trying. */
const MARGIN_SECONDS = 0.7;

/** The seconds by which one listener trails the group, because the link or the player cannot keep up with it. */
export class ExtraDelay {
  #seconds = 0;
  #stalledAt = Number.NEGATIVE_INFINITY;
  #tightAt = Number.NEGATIVE_INFINITY;
  #probation = FIRST_PROBATION_SECONDS;

  get seconds(): number {
    return this.#seconds;
  }

  /** It stalled `trailing` seconds behind a room with this `delay`. That may be more than this one's own seconds. */
  stalled(now: number, trailing: number, delay: number | undefined): void {
    // With so little in hand, one stall would be followed by many.
    if (isShortDelay(delay) && trailing === 0) this.raiseTo(FALLBACK_SECONDS, now);
    else if (now - this.#stalledAt < STALLS_WITHIN_SECONDS) {
      this.raiseTo(STEPS.find((step) => step > trailing) ?? this.#seconds, now);
    }
    this.#stalledAt = now;
  }

  raiseTo(seconds: number, now: number): void {
    this.#seconds = Math.max(this.#seconds, seconds);
    this.#tightAt = now;
  }

  /** The listener has asked to rejoin. */
  clear(): void {
    this.#seconds = 0;
    this.#stalledAt = Number.NEGATIVE_INFINITY;
  }

  /** The room's delay has grown by this much, which this listener no longer has to add. */
  absorb(seconds: number): void {
    this.#seconds = Math.max(0, this.#seconds - seconds);
  }

  /**
   * Notes how much is buffered. Once enough has been for a while, the listener rejoins the group. Each return doubles
   * the wait before the next.
   */
  buffered(secondsAhead: number, now: number, delay: number | undefined): void {
    if (this.#seconds === 0 || secondsAhead < this.#seconds + inHandAt(delay, MARGIN_SECONDS)) this.#tightAt = now;
    if (now - this.#tightAt < this.#probation) return;
    this.#seconds = 0;
    this.#probation *= 2;
  }
}
