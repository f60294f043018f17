import { peakOf } from '../../audio/limiter.ts';
import { fromDecibels, type Pcm, ramp, SAMPLE_RATE, sampleCount, slice } from '../../audio/pcm.ts';
import { approach, clamp } from '../../base/math.ts';
import { decibelsOfPower, louderPowerOf } from './power.ts';

/** It rises so slowly that a soft verse is still soft at its end. The mixer's limiter takes what the cut leaves. */
const TRIM_DECIBELS = { min: -2, max: 9, upPerSecond: 1.2 / 60, downPerSecond: 0.25 };
/** dBFS. A source is raised while its loudest peak is under the first, and lowered while that is over the second. */
const PEAK = { raisedTo: -10, loweredTo: -3, forgottenPerSecond: 0.5 / 60 };
/** A boost that would take a peak past this is given up at once. */
const HIGHEST_BOOSTED_PEAK = -1;
const ATTACK_SAMPLES = 96;
/** dBFS RMS. Anything quieter may be only the room, which is no reason to raise the level. */
const QUIETEST_TO_LEARN_FROM = -48;
/** dBFS RMS. Below `level` is silence, except that an echo is followed down to `tailLevel` for a while. */
const SILENCE = { level: -62, tailLevel: -76, tailSeconds: 2 };
/**
 * dBFS RMS. What stays under `loudest` this long is the room in open microphones, and counts as silence from then on.
 */
const ROOM_NOISE = { loudest: -50, seconds: 15, margin: 5 };

/** Trims the level of music over minutes, by one gain for both channels, so that its dynamics and image are kept. */
export class MusicTrim {
  #loudestPeak = Number.NEGATIVE_INFINITY;
  #decibels = 0;
  #sinceSound = Number.POSITIVE_INFINITY;
  #silentBelow = SILENCE.level;
  #faint = { seconds: 0, decibelSeconds: 0 };

  /** Changes a block of about 20 ms in place. Returns false only for silence, or for what `isHum`. */
  process(pcm: Pcm, isHum = false): boolean {
    const seconds = sampleCount(pcm) / SAMPLE_RATE;
    const level = isHum ? Number.NEGATIVE_INFINITY : decibelsOfPower(louderPowerOf(pcm));
    const peak = decibelsOfPower(peakOf(pcm) ** 2);
    const before = fromDecibels(this.#decibels);
    if (level > QUIETEST_TO_LEARN_FROM) this.#learn(peak, seconds);

    const mostBoost = Math.max(0, HIGHEST_BOOSTED_PEAK - peak);
    const change = this.#decibels > mostBoost ? ATTACK_SAMPLES : sampleCount(pcm);
    this.#decibels = Math.min(this.#decibels, mostBoost);
    const gain = fromDecibels(this.#decibels);
    ramp(slice(pcm, 0, change), before, gain);
    ramp(slice(pcm, change), gain, gain);

    this.#learnRoomNoise(level, seconds);
    this.#sinceSound = level > this.#silentBelow ? 0 : this.#sinceSound + seconds;
    return level > SILENCE.tailLevel && this.#sinceSound < SILENCE.tailSeconds;
  }

  #learnRoomNoise(level: number, seconds: number): void {
    const faint = this.#faint;
    faint.seconds += seconds;
    faint.decibelSeconds += level * seconds;
    if (level < ROOM_NOISE.loudest) {
      if (faint.seconds < ROOM_NOISE.seconds) return;
      const mean = faint.decibelSeconds / faint.seconds;
      this.#silentBelow = clamp(mean + ROOM_NOISE.margin, SILENCE.level, ROOM_NOISE.loudest);
    }
    this.#faint = { seconds: 0, decibelSeconds: 0 };
  }

  #learn(peak: number, seconds: number): void {
    this.#loudestPeak = Math.max(peak, this.#loudestPeak - PEAK.forgottenPerSecond * seconds);
    const needed = clamp(0, PEAK.raisedTo - this.#loudestPeak, PEAK.loweredTo - this.#loudestPeak);
    const wanted = clamp(needed, TRIM_DECIBELS.min, TRIM_DECIBELS.max);
    const pace = wanted > this.#decibels ? TRIM_DECIBELS.upPerSecond : TRIM_DECIBELS.downPerSecond;
    this.#decibels = approach(this.#decibels, wanted, pace * seconds);
  }
}
