import { peakOf } from '../audio/limiter.ts';
import { type Pcm, SAMPLE_RATE, sampleCount } from '../audio/pcm.ts';
import { Fader } from './fader.ts';

export const CHANNEL_NAMES = ['voice', 'guest', 'programme', 'background'] as const;
export type ChannelName = (typeof CHANNEL_NAMES)[number];

/** Quick enough for a cough, and slow enough to make no click. */
const TRAVEL_SECONDS = 0.15;
/** A peak falls to this share of itself each second, so that a meter read now and then misses none. */
const PEAK_FALL = 0.03;
/** Below this the fader is as good as down. */
const INAUDIBLE_LEVEL = 0.1;

export interface ChannelReading {
  level: number;
  muted: boolean;
  peak: number;
}

/** One strip of the desk: a fader, a mute and a meter. */
export class Channel {
  readonly #fader = new Fader((travel) => travel * travel, 1);
  #level = 1;
  #muted = false;
  #peak = 0;
  /** Where the fader has been sent, which lags the setting while earlier sound is still being played. */
  #target = 1;

  get audible(): boolean {
    return this.#target >= INAUDIBLE_LEVEL;
  }

  get gain(): number {
    return this.#fader.gain;
  }

  reading(): ChannelReading {
    return { level: this.#level, muted: this.#muted, peak: Math.round(this.#peak * 1000) / 1000 };
  }

  /** The reading shows it at once, and the sound follows when `schedule` says. */
  set(
    { level = this.#level, muted = this.#muted }: { level?: number; muted?: boolean },
    schedule = (move: () => void): void => move(),
  ): void {
    this.#level = level;
    this.#muted = muted;
    schedule(() => {
      this.#target = muted ? 0 : level;
      this.#fader.moveTo(this.#target, TRAVEL_SECONDS);
    });
  }

  /**
   * Applies the fader in place to blocks that sound together, and meters the loudest. With no block there is no click
   * to avoid, so the fader jumps to its target.
   */
  pass(...blocks: Pcm[]): void {
    const [first, ...others] = blocks;
    if (first) this.#fader.apply(first, ...others);
    else this.#fader.settle();
    const fallen = first ? this.#peak * PEAK_FALL ** (sampleCount(first) / SAMPLE_RATE) : 0;
    this.#peak = Math.max(fallen, ...blocks.map((pcm) => peakOf(pcm)));
  }
}
