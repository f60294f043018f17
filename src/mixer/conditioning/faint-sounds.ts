// Levels are dBFS RMS.
const QUIETEST = -66;
const ABOVE_FLOOR = 6;
const FLOOR_RISE_PER_SECOND = 4;
/** No "s", "f" or "h" is longer. What lasts is the noise of the room, as when a gate opens. */
const MAX_SECONDS = 0.4;
/**
 * One faint block in this many is marked. A pause is never cut close to a marked block, so that is enough to keep them
 * all. And it takes several in a row to duck the music, so a breath or a rustle does not.
 */
const MARK_EVERY = 3;

/** Finds the beginnings and ends of words that are too soft to be told from a rustle, so that they are not cut out. */
export class FaintSounds {
  #floor = Number.POSITIVE_INFINITY;
  #blocks = 0;

  /** Whether to count the next block as sound, although it is not speech. */
  marks(level: number, seconds: number, isSpeech: boolean): boolean {
    this.#floor = Math.max(QUIETEST - ABOVE_FLOOR, Math.min(level, this.#floor + FLOOR_RISE_PER_SECOND * seconds));
    this.#blocks = !isSpeech && level > this.#floor + ABOVE_FLOOR ? this.#blocks + 1 : 0;
    // Not the first, which would join on to a knock and make it long enough to duck the music.
    return this.#blocks % MARK_EVERY === 2 && this.#blocks * seconds < MAX_SECONDS;
  }
}
