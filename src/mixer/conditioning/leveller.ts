import { fromDecibels, type Pcm, ramp, SAMPLE_RATE, sampleCount, slice } from '../../audio/pcm.ts';
import { approach, clamp } from '../../base/math.ts';
import { FaintSounds } from './faint-sounds.ts';
import { decibelsOfPower, louderPowerOf, powerOfDecibels } from './power.ts';
import { SpeechDetector } from './speech-detector.ts';

/** dBFS RMS in each ear, which is about -16 LUFS. */
const TARGET = -19;
const GAIN_DECIBELS = { min: -18, max: 22, upPerSecond: 12, downPerSecond: 60 };
/** Long enough to span several syllables, so that the gain follows the speaker and not the words. */
const MEMORY_SECONDS = 1.2;
/** No block may be louder than this, so that a shout after a whisper does not have to wait for the gain to fall. */
const LOUDEST_BLOCK = -13;
const ATTACK_SAMPLES = 96;
/**
 * An average is slow to forget a loud passage. So it is capped at the loudest recent block, whose level decays by this
 * many decibels a second.
 */
const FORGET_PER_SECOND = 15;
/**
 * The boost is held through the gaps between words, and then released, so that the room's noise is not amplified in a
 * pause.
 */
const BOOST = { holdSeconds: 0.2, releaseSeconds: 0.15 };

/** Brings a voice to a steady level. It learns only while someone speaks. */
export class Leveller {
  readonly #detector = new SpeechDetector();
  readonly #faintSounds = new FaintSounds();
  #power = 0;
  #loudest = 0;
  #spoken = 0;
  #sinceSpeech = Number.POSITIVE_INFINITY;
  #decibels = 0;
  #gain = 1;

  /** Changes a block of about 20 ms in place. Returns false for a pause, and for what `isHum`. */
  process(pcm: Pcm, isHum = false): boolean {
    const seconds = sampleCount(pcm) / SAMPLE_RATE;
    const power = louderPowerOf(pcm);
    const level = decibelsOfPower(power);
    const speech = this.#detector.hears(level, seconds, decibelsOfPower(this.#power)) && !isHum;
    const faint = this.#faintSounds.marks(level, seconds, speech) && !isHum;
    this.#sinceSpeech = speech ? 0 : this.#sinceSpeech + seconds;
    if (speech) this.#learn(power, seconds);

    const boosting = clamp(1 - (this.#sinceSpeech - BOOST.holdSeconds) / BOOST.releaseSeconds, 0, 1);
    const maxGain = fromDecibels(LOUDEST_BLOCK - level);
    const gain = Math.min(maxGain, fromDecibels(this.#decibels > 0 ? this.#decibels * boosting : this.#decibels));
    const change = this.#gain > 2 * maxGain ? ATTACK_SAMPLES : sampleCount(pcm);
    ramp(slice(pcm, 0, change), this.#gain, gain);
    ramp(slice(pcm, change), gain, gain);
    this.#gain = gain;
    return speech || faint;
  }

  #learn(power: number, seconds: number): void {
    this.#spoken = Math.min(MEMORY_SECONDS, this.#spoken + seconds);
    this.#loudest = Math.max(power, this.#loudest * powerOfDecibels(-FORGET_PER_SECOND * seconds));
    this.#power = Math.min(this.#loudest, this.#power + (seconds / this.#spoken) * (power - this.#power));

    const wanted = clamp(TARGET - decibelsOfPower(this.#power), GAIN_DECIBELS.min, GAIN_DECIBELS.max);
    const pace = wanted > this.#decibels ? GAIN_DECIBELS.upPerSecond : GAIN_DECIBELS.downPerSecond;
    this.#decibels = approach(this.#decibels, wanted, pace * seconds);
  }
}
