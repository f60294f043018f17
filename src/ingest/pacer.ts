/** How late a lump can be. Less than `min` is covered by the mixer's own buffer, and more than `max` is a stall. */
const LATE_SECONDS = { min: 0.15, max: 3 };
const MAX_ADDED_SECONDS = 5;
/** Lumps show in a stream's first seconds, or else by coming again soon. Sound that is late just once has stalled. */
const LUMPS_WITHIN_SECONDS = { ofStart: 10, ofLast: 2 };

/** Spreads out sound that comes in lumps: Ogg pages, HLS segments, a whole file. */
export class Pacer {
  /** How many seconds of sound have been scheduled so far. */
  seconds = 0;
  #startedAt: number | undefined;
  #added = 0;
  #dueAt = 0;
  #wasOnTime = true;
  #expectsLumpsUntil = LUMPS_WITHIN_SECONDS.ofStart;

  /**
   * The time at which to pass on the next `seconds` of sound, which arrived at `now`. A late lump delays all that
   * follows. What a stall held up is due at once, for the mixer to catch up on.
   */
  schedule(seconds: number, now: number): number {
    this.#startedAt ??= now;
    const late = now - (this.#startedAt + this.#added + this.seconds);
    if (this.#wasOnTime && late > LATE_SECONDS.min && late < LATE_SECONDS.max) {
      const isLump = this.seconds < this.#expectsLumpsUntil;
      if (isLump && this.#added + late <= MAX_ADDED_SECONDS) this.#added += late;
      const nextBy = this.seconds + this.#added + late + LUMPS_WITHIN_SECONDS.ofLast;
      this.#expectsLumpsUntil = Math.max(this.#expectsLumpsUntil, nextBy);
    }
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
