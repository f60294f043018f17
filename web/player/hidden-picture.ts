import { isPhone } from './phone.ts';

/** A phone may pause the picture just before it says that the page is hidden. */
const SAME_MOMENT_MS = 1000;

/** Knows when the picture must give way to sound alone, because phones pause a video that cannot be seen. */
export class HiddenPicture {
  readonly #element: HTMLMediaElement;
  #pausedAt = Number.NEGATIVE_INFINITY;
  /** A tablet that asks for desktop pages is found out only when it pauses one. */
  #pausesWhenHidden = isPhone();

  /** `onPausedByHiding` is called when a pause turns out to be no interruption, so that sound should go on. */
  constructor(element: HTMLMediaElement, onPausedByHiding: () => void) {
    this.#element = element;
    document.addEventListener('visibilitychange', () => {
      if (!document.hidden || performance.now() - this.#pausedAt > SAME_MOMENT_MS) return;
      this.#pausesWhenHidden = true;
      onPausedByHiding();
    });
  }

  get mustGiveWay(): boolean {
    return document.hidden && this.#pausesWhenHidden && document.pictureInPictureElement !== this.#element;
  }

  /** Call it when something else has paused the picture. Returns whether hiding the page did. */
  explainsPause(): boolean {
    if (document.hidden) this.#pausesWhenHidden = true;
    else this.#pausedAt = performance.now();
    return this.mustGiveWay;
  }
}
