import { approach } from '../../src/base/math.ts';
import type { PlayerOrders } from '../../src/sync/client/player-io.ts';
import { isIos } from './phone.ts';

/** Inaudible, but not 0: at 0 Chromium plays to a stand-in device, whose timing is not the real one's. */
const SILENT = 1e-5;
const FADE_IN_SECONDS = 0.12;
const FADE_STEP_SECONDS = 0.01;

export interface SpeakerEvents {
  /** The browser wants a tap first. */
  onRefused(): void;
  /** Something else paused it: a phone call, another app, headphones pulled out. */
  onInterrupted(): void;
}

/** One of the page's media elements. Once a tap has let it play, it may play anything, so it is never replaced. */
export class MediaOutput {
  readonly element: HTMLMediaElement;
  readonly #events: SpeakerEvents;
  /** Whether to silence it with `muted`, because iOS ignores `volume`. */
  readonly #mutes = isIos();
  #playing = false;
  #level = 0;
  #obeyedAt = 0;

  constructor(tag: 'audio' | 'video', events: SpeakerEvents) {
    this.element = document.createElement(tag);
    this.element.setAttribute('playsinline', '');
    this.#events = events;
    this.#keepPitch(false);
    this.element.addEventListener('pause', () => {
      if (this.#playing && this.element.paused && !this.element.ended) events.onInterrupted();
    });
  }

  /** Whether a phone would count it as making sound. */
  get isSounding(): boolean {
    const { paused, muted, ended, seeking, readyState, HAVE_FUTURE_DATA } = this.element;
    return !paused && !muted && !ended && !seeking && readyState >= HAVE_FUTURE_DATA;
  }

  /** To be called inside the tap itself, with nothing awaited before it, as iOS requires. */
  unlock(): void {
    this.element.muted = false;
    this.element.volume = SILENT;
    this.#play();
    // A video left playing, even with no source, would pause the page's sound when an iPhone is unlocked.
    if (this.element instanceof HTMLVideoElement) this.stop();
  }

  stop(): void {
    this.obey({ play: false, audible: false, rate: 1, wakeIn: 0 });
  }

  /** Returns the seconds until it should be called again. `seek` is the element's own time. */
  obey({ play, audible, rate, keepsPitch = false, seek, wakeIn }: PlayerOrders): number {
    const { element } = this;
    const now = performance.now() / 1000;
    const step = (this.#level > 0 ? now - this.#obeyedAt : FADE_STEP_SECONDS) / FADE_IN_SECONDS;
    this.#obeyedAt = now;
    this.#level = audible ? approach(this.#level, 1, step) : 0;
    const volume = Math.max(SILENT, this.#level ** 2);
    if (element.volume !== volume) element.volume = volume;
    if (this.#mutes) element.muted = !audible;
    if (element.preservesPitch !== keepsPitch) this.#keepPitch(keepsPitch);
    if (element.playbackRate !== rate) element.playbackRate = rate;
    if (seek !== undefined) element.currentTime = Math.max(0, seek);
    // At its end, play() would start it again from the top.
    if (play && element.paused && !this.#playing && !element.ended) this.#play();
    if (!play && !element.paused) element.pause();
    this.#playing = play && (this.#playing || !element.paused) && !element.ended;
    return audible && this.#level < 1 ? Math.min(wakeIn, FADE_STEP_SECONDS) : wakeIn;
  }

  /** Keeping the pitch makes the sound jump by whole periods. Steering does without, as resampling moves it smoothly. */
  #keepPitch(keeps: boolean): void {
    Object.assign(this.element, { preservesPitch: keeps, mozPreservesPitch: keeps, webkitPreservesPitch: keeps });
  }

  #play(): void {
    this.element.play().catch((error: Error) => {
      if (error.name === 'NotAllowedError') this.#events.onRefused();
      // Otherwise a new source or a pause got there first, and the next order tries again.
      else this.#playing = false;
    });
  }
}
