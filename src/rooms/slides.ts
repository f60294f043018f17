import type { Slide } from '../sync/protocol/messages.ts';
import type { Skip } from './session/skip.ts';

/**
 * How many slides are kept: enough for the listener with the longest delay, under a host who steps through them
 * quickly.
 */
const MAX_REMEMBERED = 16;

export interface VerseChoice {
  track: string;
  verse: number;
}

/** What the host last did with the words. */
export interface ChosenSlide extends Omit<Slide, 'at' | 'isBlank'> {
  /** Where stepping goes on from, even once it has been cleared. With no track, it is a passage of the item itself. */
  choice?: { track?: string; verse: number };
}

/** The verses that a host steps through by hand. Each is announced at once, with the time at which to show it. */
export class Slides {
  /** Whether projectors are dark. It ends with the broadcast or session, so that the next does not begin in the dark. */
  isBlank = false;
  readonly #heardAt: () => number;
  readonly #schedule: (change: () => void) => void;
  #slides: Slide[] = [];
  #chosen: ChosenSlide | undefined;

  /**
   * `heardAt` gives the server time at which listeners will hear what is being mixed. `schedule` may put a change off
   * until the host's voice has caught up with it.
   */
  constructor(heardAt: () => number, schedule = (change: () => void): void => change()) {
    this.#heardAt = heardAt;
    this.#schedule = schedule;
  }

  get chosen(): ChosenSlide | undefined {
    return this.#chosen;
  }

  /** The verse that is up, if it is a track's. */
  get showing(): VerseChoice | undefined {
    const { choice, words } = this.#chosen ?? {};
    return words && choice?.track !== undefined ? { track: choice.track, verse: choice.verse } : undefined;
  }

  /** With no slide, pages go back to the words of whatever is playing. */
  show(slide: ChosenSlide | undefined): void {
    if (!slide && !this.#chosen) return;
    this.#chosen = slide;
    const { choice: _, ...shown } = slide ?? {};
    this.#schedule(() => {
      this.#slides = [...this.#slides, { ...shown, at: this.#heardAt() }].slice(-MAX_REMEMBERED);
    });
  }

  /** Times something else as a slide is timed: `action` is given the server time at which this moment is heard. */
  whenHeard(action: (at: number) => void): void {
    this.#schedule(() => action(this.#heardAt()));
  }

  /** If the command goes back or seeks, words that were cleared return, as a finished hymn may be sung again. */
  followCommand({ position, skip }: { position?: number; skip?: Skip }): void {
    const mayRepeat = position !== undefined || skip === 'previous';
    if (mayRepeat && this.#chosen?.isClear) this.show(undefined);
  }

  /** Shows what another's screens were showing. */
  takeOver(other: Slides): void {
    this.isBlank = other.isBlank;
    this.show(other.chosen);
  }

  view(): Slide[] {
    // Blanking does not wait for the sound, so it goes first, dated before any real slide.
    return this.isBlank ? [{ at: 0, isBlank: true }, ...this.#slides] : this.#slides;
  }
}
