import { clamp } from '../../base/math.ts';

export const SECONDS_BETWEEN_CORRECTIONS = 120;
/** After getting into step, a gross error waits for a new output to settle, and any other until the drift shows. */
export const FIRST_CORRECTION: Record<'settleSeconds' | 'gross' | 'driftSeconds', number> = {
  settleSeconds: 14,
  gross: 0.02,
  driftSeconds: 45,
};
/** A growing error past the first is corrected in a lull, and any past the second with or without one. */
const BEYOND = { inLull: 0.005, anyway: 0.009 };
/** A correction can land 4 ms past its aim, and should still leave the sound within 10. */
const MAX_AIMED_OFF = 0.005;

/** Says when an engine that cannot steer is to correct itself, which its listener hears. */
export class DriftCorrection {
  #notBefore = Number.NEGATIVE_INFINITY;
  #arrivedAt = Number.NEGATIVE_INFINITY;
  #hasCorrected = false;
  /** The first error since it got into step. */
  #began: number | undefined;

  arrived(now: number): void {
    this.#arrivedAt = now;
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
    const wait =
      Math.abs(error) > FIRST_CORRECTION.gross ? FIRST_CORRECTION.settleSeconds : FIRST_CORRECTION.driftSeconds;
    if (now < Math.max(this.#notBefore, this.#arrivedAt + wait) || Math.abs(error) < allowed) return undefined;
    // Putting a bad start right, once, is the last step of joining. It does not put off the first correction of drift.
    const endsJoining = !this.#hasCorrected && now < this.#arrivedAt + FIRST_CORRECTION.driftSeconds;
    this.#notBefore = now + (endsJoining ? FIRST_CORRECTION.driftSeconds : SECONDS_BETWEEN_CORRECTIONS);
    this.#hasCorrected = true;
    return endsJoining ? 0 : clamp((this.#began - error) / 2, -MAX_AIMED_OFF, MAX_AIMED_OFF);
  }
}
