/** How late a lump can be. Less than `min` is covered by the mixer's own buffer, and more than `max` is a stall. */
const LATE_SECONDS = { min: 0.15, max: 3 };
const MAX_ADDED_SECONDS = 5;
/** Lumps show in a stream's first seconds, or else by coming again soon. Sound that is late just once has stalled. */
const LUMPS_WITHIN_SECONDS = { ofStart: 10, ofLast: 2 };
/** Lumps that are further apart show by coming this many times in a row. */
const RECURRING = { times: 4, withinSeconds: 30 };
/**
 * Added delay that no lump has needed for a while goes to the mixer, which shows it and works it off. It goes slowly,
 * because sound that is held back hides its lumps: the first that needs the delay is then late by too little to hear.
 */
const GIVE_BACK = { afterSeconds: 30, share: 0.025, neededWithinSeconds: 0.01 };

/** Spreads out sound that comes in lumps: Ogg pages, HLS segments, a whole file. */
export class Pacer {
  /** How many seconds of sound have been scheduled so far. */
  seconds = 0;
  #startedAt: number | undefined;
  #added = 0;
  #dueAt = 0;
  #wasOnTime = true;
  #expectsLumpsUntil = LUMPS_WITHIN_SECONDS.ofStart;
  #lateRun = { times: 0, lastAt: 0 };
  #neededAt = 0;

  /**
   * The time at which to pass on the next `seconds` of sound, which arrived at `now`. A late lump delays all that
   * follows. What a stall held up is due at once, for the mixer to catch up on.
   */
  schedule(seconds: number, now: number): number {
    this.#startedAt ??= now;
    const late = now - (this.#startedAt + this.#added + this.seconds);
    if (this.#wasOnTime && late > LATE_SECONDS.min && late < LATE_SECONDS.max) this.#absorbIfLump(late);
    if (this.#wasOnTime && late > -GIVE_BACK.neededWithinSeconds) this.#neededAt = this.seconds;
    if (this.seconds > this.#neededAt + GIVE_BACK.afterSeconds) {
      this.#added = Math.max(0, this.#added - seconds * GIVE_BACK.share);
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

  #absorbIfLump(late: number): void {
    const times = this.seconds <= this.#lateRun.lastAt + RECURRING.withinSeconds ? this.#lateRun.times + 1 : 1;
    this.#lateRun = { times, lastAt: this.seconds };
    const isLump = this.seconds < this.#expectsLumpsUntil || times >= RECURRING.times;
    if (isLump && this.#added + late <= MAX_ADDED_SECONDS) this.#added += late;
    const nextBy = this.seconds + this.#added + late + LUMPS_WITHIN_SECONDS.ofLast;
    this.#expectsLumpsUntil = Math.max(this.#expectsLumpsUntil, nextBy);
  }
}
