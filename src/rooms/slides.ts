import type { ItemWords, Slide } from '../sync/protocol/messages.ts';

/**
 * How many slides are kept: enough for the listener with the longest delay, under a host who steps through them
 * quickly.
 */
const MAX_REMEMBERED = 16;

export interface VerseChoice {
  track: string;
  verse: number;
}

/** The verses that a host steps through by hand. Each is announced at once, with the time at which to show it. */
export class Slides {
  readonly #heardAt: () => number;
  readonly #schedule: (change: () => void) => void;
  #slides: Slide[] = [];
  #showing: VerseChoice | undefined;

  /**
   * `heardAt` gives the server time at which listeners will hear what is being mixed. `schedule` may put a change off
   * until the host's voice has caught up with it.
   */
  constructor(heardAt: () => number, schedule = (change: () => void): void => change()) {
    this.#heardAt = heardAt;
    this.#schedule = schedule;
  }

  get showing(): VerseChoice | undefined {
    return this.#showing;
  }

  /** With no verse, it takes the last one away. */
  show(verse: { choice: VerseChoice; words: ItemWords } | undefined): void {
    if (!verse && !this.#showing) return;
    this.#showing = verse?.choice;
    this.#schedule(() => {
      this.#slides = [...this.#slides, { at: this.#heardAt(), words: verse?.words }].slice(-MAX_REMEMBERED);
    });
  }

  view(): Slide[] {
    return this.#slides;
  }
}
