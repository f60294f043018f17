import { clamp } from '../base/math.ts';

/** The least time between two corrections, and from getting into step to one, by when a new output has settled. */
const SECONDS = { between: 120, afterArriving: 14 };
/** A growing error past the first is corrected in a lull, and any past the second with or without one. */
const BEYOND = { inLull: 0.005, anyway: 0.009 };
const MOST_AIMED_OFF = 0.006;

/** Says when an engine that cannot steer is to correct itself, which its listener hears. */
export class Drift {
  #notBefore = Number.NEGATIVE_INFINITY;
  /** The first error since it got into step. */
  #began: number | undefined;

  arrived(now: number): void {
    this.#notBefore = Math.max(this.#notBefore, now + SECONDS.afterArriving);
    this.#began = undefined;
  }

  /**
   * If a correction is due, the error to leave behind. That is on the side that the sound has drifted away from, so
   * that it will drift through the right place, and not from it.
   */
  aim(now: number, error: number, inLull: boolean): number | undefined {
    this.#began ??= error;
    const isMending = error * (this.#began - error) > 0;
    const allowed = inLull && !isMending ? BEYOND.inLull : BEYOND.anyway;
    if (now < this.#notBefore || Math.abs(error) < allowed) return undefined;
    this.#notBefore = now + SECONDS.between;
    return clamp((this.#began - error) / 2, -MOST_AIMED_OFF, MOST_AIMED_OFF);
  }
}
