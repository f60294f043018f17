import { clamp } from '../../base/math.ts';

// Levels are dBFS RMS.
/** Below this level a microphone is muted or gated, so the block is not used to estimate the room's noise. */
const DEAD = -85;
const QUIETEST_SPEECH = -54;
const ABOVE_NOISE = 6;
/**
 * The bounds on the estimate of the room's noise. A held note is as steady as noise, so only a steady sound that is
 * also quiet is taken for noise. The louder the speaker has proved to be, the higher the bound.
 */
const LOUDEST_NOISE = { belowSpeech: 22, from: -49, to: -41 };
const NOISE_RISE_PER_SECOND = 4;
const STEADY_BLOCKS = 4;

/** Tells speech (or singing, or an instrument) from the noise of the room, by level. */
export class SpeechDetector {
  readonly #recent: number[] = [];
  #noise: number = LOUDEST_NOISE.from;

  /** Judges the next block, given how loud the speech so far has been. */
  hears(level: number, seconds: number, speechLevel: number): boolean {
    this.#recent.push(level);
    if (this.#recent.length > STEADY_BLOCKS) this.#recent.shift();
    if (this.#recent.length === STEADY_BLOCKS && Math.min(...this.#recent) > DEAD) {
      const loudest = clamp(speechLevel - LOUDEST_NOISE.belowSpeech, LOUDEST_NOISE.from, LOUDEST_NOISE.to);
      this.#noise = Math.min(loudest, Math.max(...this.#recent), this.#noise + NOISE_RISE_PER_SECOND * seconds);
    }
    return level > Math.max(QUIETEST_SPEECH, this.#noise + ABOVE_NOISE);
  }
}
