import { clamp } from '../../base/math.ts';

export const SECONDS_BETWEEN_CORRECTIONS = 120;
/**
 * How long the first correction waits after getting into step. An error over `gross` waits `settleSeconds`, for a new
 * audio output to settle. Any other waits `driftSeconds`, until the drift shows.
 */
export const FIRST_CORRECTION: Record<'settleSeconds' | 'gross' | 'driftSeconds', number> = {
  settleSeconds: 14,
  gross: 0.02,
  driftSeconds: 45,
};
/**
 * An error past `inLull` is corrected in a pause of the sound, unless it is shrinking. One past `anyway` is corrected
 * without waiting for a pause.
 */
const BEYOND = { inLull: 0.005, anyway: 0.009 };
/**
 * The most error that a correction leaves on purpose. It can land 4 ms past its aim, and should still leave the sound
 * within 10 ms.
 */
const MAX_AIMED_OFF = 0.005;

/**
 * Decides when to correct a player whose rate cannot be steered. Its listener hears each correction, so they are kept
 * rare.
 */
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
   * If a correction is due, the error that it should leave; otherwise undefined. It aims to the side that the sound has
   * drifted away from, so that further drift first brings the sound back through the right place.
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
