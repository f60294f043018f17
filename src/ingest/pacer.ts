/**
 * Sound that is late by an amount between these delays all that follows. Less than `min` is covered by the mixer's own
 * buffer, and more than `max` is a stall, which is no reason to stay behind.
 */
const LATE_SECONDS = { min: 0.15, max: 3 };
const MAX_ADDED_SECONDS = 5;

/** Spreads out sound that comes in lumps: Ogg pages, HLS segments, a whole file. */
export class Pacer {
  /** How many seconds of sound have been scheduled so far. */
  seconds = 0;
  #startedAt: number | undefined;
  #added = 0;
  #dueAt = 0;
  #wasOnTime = true;

  /**
   * The time at which to pass on the next `seconds` of sound, which arrived at `now`. A late lump delays all that
   * follows.
   */
  schedule(seconds: number, now: number): number {
    this.#startedAt ??= now;
    const late = now - (this.#startedAt + this.#added + this.seconds);
    const isLump = this.#wasOnTime && late > LATE_SECONDS.min && late < LATE_SECONDS.max;
    if (isLump && this.#added + late <= MAX_ADDED_SECONDS) this.#added += late;
    this.#dueAt = this.#startedAt + this.#added + this.seconds;
    this.seconds += seconds;
    return this.#dueAt;
  }

  /**
   * Notes that the scheduled sound was passed on at `now`. If this process was itself late, the mixer is catching up,
   * so the next sound's lateness must add no delay.
   */
  passed(now: number): void {
    this.#wasOnTime = now - this.#dueAt <= LATE_SECONDS.min;
  }
}
