/** The mixer's own buffer covers less than the least; more than the most is a stall, and no reason to stay behind. */
const LATE_SECONDS = { min: 0.15, max: 3 };
const MAX_ADDED_SECONDS = 5;

/** Spreads out sound that comes in lumps: Ogg pages, HLS segments, a whole file. */
export class Pacer {
  /** How much sound has been given a time. */
  seconds = 0;
  #startedAt: number | undefined;
  #added = 0;
  #dueAt = 0;
  #wasOnTime = true;

  /** When to pass on this much sound, which is at hand `now`. A lump that comes late delays all that follows. */
  schedule(seconds: number, now: number): number {
    this.#startedAt ??= now;
    const late = now - (this.#startedAt + this.#added + this.seconds);
    const isLump = this.#wasOnTime && late > LATE_SECONDS.min && late < LATE_SECONDS.max;
    if (isLump && this.#added + late <= MAX_ADDED_SECONDS) this.#added += late;
    this.#dueAt = this.#startedAt + this.#added + this.seconds;
    this.seconds += seconds;
    return this.#dueAt;
  }

  /** It has been passed on. If it was we who were late, the mixer is catching up, and what follows must too. */
  passed(now: number): void {
    this.#wasOnTime = now - this.#dueAt <= LATE_SECONDS.min;
  }
}
