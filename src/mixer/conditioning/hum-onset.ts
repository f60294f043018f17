import { CHANNELS, type Pcm, SAMPLE_RATE, sampleCount, silentPcm } from '../../audio/pcm.ts';
import { MAINS_HERTZ } from './hum-remover.ts';
import { louderPowerOf, powerOfDecibels } from './power.ts';

const POWER = { least: powerOfDecibels(-62), most: powerOfDecibels(-28) };
/** Hum differs from itself one period earlier by less than this share of its power. */
const MOST_CHANGE = 0.1;
/** Hum is low: from one sample to the next, it moves no more than a tone of 280 Hz does. */
const MOST_ROUGHNESS = ((2 * Math.PI * 280) / SAMPLE_RATE) ** 2;
/** Time enough for the hum to be measured and removed. What still sounds after that is a note. */
const MAX_SECONDS = 0.55;
/** Every so many values are compared. It is odd, so that both channels are. */
const STRIDE = 7;

/** Knows within a block or two what may be hum, so that it does not duck the music while it is being measured. */
export class HumOnset {
  #previous: Pcm = silentPcm(0);
  #seconds = 0;
  #blocksSinceLikely = 0;

  /**
   * Whether to take this block for hum. A run of such blocks starts only where hum `isLikely`, so never inside a word.
   */
  hears(pcm: Pcm, isLikely: boolean): boolean {
    const power = louderPowerOf(pcm);
    const isQuiet = power > POWER.least && power < POWER.most;
    const isLikeHum = isQuiet && MAINS_HERTZ.some((hertz) => this.#repeats(pcm, (CHANNELS * SAMPLE_RATE) / hertz));
    if (this.#previous.length === pcm.length) this.#previous.set(pcm);
    else this.#previous = pcm.slice();

    // A block that hum begins in does not repeat, nor may the next, so either may have been taken for sound.
    this.#blocksSinceLikely = isLikely ? 0 : this.#blocksSinceLikely + 1;
    const isHum = isLikeHum && (this.#seconds > 0 || this.#blocksSinceLikely <= 2);
    this.#seconds = isHum ? this.#seconds + sampleCount(pcm) / SAMPLE_RATE : 0;
    return isHum && this.#seconds < MAX_SECONDS;
  }

  #repeats(pcm: Pcm, lag: number): boolean {
    let change = 0;
    let energy = 0;
    let roughness = 0;
    for (let i = 0; i < pcm.length; i += STRIDE) {
      const value = pcm[i] ?? 0;
      const earlier = i < lag ? this.#previous[this.#previous.length + i - lag] : pcm[i - lag];
      change += (value - (earlier ?? 0)) ** 2;
      energy += value * value;
      roughness += (value - (pcm[i + CHANNELS] ?? value)) ** 2;
    }
    return change < MOST_CHANGE * energy && roughness < MOST_ROUGHNESS * energy;
  }
}
