import { approach } from '../../src/base/math.ts';
import type { Orders } from '../../src/sync/follower.ts';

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

/** The page's one audio element. Once a tap has let it play, it may play anything, so it is never replaced. */
export class Speaker {
  readonly audio: HTMLAudioElement = document.body.appendChild(document.createElement('audio'));
  readonly #events: SpeakerEvents;
  /** iOS ignores `volume`. */
  readonly #mutes = /iPhone|iPad|iPod|Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints !== 0;
  #playing = false;
  #level = 0;
  #obeyedAt = 0;

  constructor(events: SpeakerEvents) {
    this.#events = events;
    // Keeping the pitch makes the sound jump by whole periods. Resampling moves it smoothly.
    Object.assign(this.audio, { preservesPitch: false, mozPreservesPitch: false, webkitPreservesPitch: false });
    this.audio.addEventListener('pause', () => {
      if (this.#playing && this.audio.paused && !this.audio.ended) events.onInterrupted();
    });
  }

  /** To be called inside the tap itself, with nothing awaited before it, as iOS requires. */
  unlock(): void {
    this.audio.muted = false;
    this.audio.volume = SILENT;
    this.#play();
  }

  stop(): void {
    this.obey({ play: false, audible: false, rate: 1, wakeIn: 0 });
  }

  /** Returns the seconds until it should be called again. `seek` is the element's own time. */
  obey({ play, audible, rate, seek, wakeIn }: Orders): number {
    const { audio } = this;
    const now = performance.now() / 1000;
    const step = (this.#level > 0 ? now - this.#obeyedAt : FADE_STEP_SECONDS) / FADE_IN_SECONDS;
    this.#obeyedAt = now;
    this.#level = audible ? approach(this.#level, 1, step) : 0;
    audio.volume = Math.max(SILENT, this.#level ** 2);
    audio.muted = this.#mutes && !audible;
    if (audio.playbackRate !== rate) audio.playbackRate = rate;
    if (seek !== undefined) audio.currentTime = Math.max(0, seek);
    // At its end, play() would start it again from the top.
    if (play && audio.paused && !this.#playing && !audio.ended) this.#play();
    if (!play) audio.pause();
    this.#playing = play && (this.#playing || !audio.paused) && !audio.ended;
    return audible && this.#level < 1 ? Math.min(wakeIn, FADE_STEP_SECONDS) : wakeIn;
  }

  #play(): void {
    this.audio.play().catch((error: Error) => {
      if (error.name === 'NotAllowedError') this.#events.onRefused();
      // Otherwise a new source or a pause got there first, and the next order tries again.
      else this.#playing = false;
    });
  }
}
