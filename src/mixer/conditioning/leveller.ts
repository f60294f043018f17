import { CHANNELS, fromDecibels, type Pcm, ramp, SAMPLE_RATE, sampleCount, slice } from '../../audio/pcm.ts';
import { approach, clamp } from '../../base/math.ts';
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
/** A channel with less than this share of the other's power has no microphone on it. */
const EMPTY_CHANNEL = fromDecibels(-18) ** 2;
const SPREAD_SECONDS = 0.1;

const decibelsOf = (power: number): number => 10 * Math.log10(power + 1e-12);

function channelPowers(pcm: Pcm): [number, number] {
  let left = 0;
  let right = 0;
  for (let i = 0; i < pcm.length; i += CHANNELS) {
    left += (pcm[i] ?? 0) ** 2;
    right += (pcm[i + 1] ?? 0) ** 2;
  }
  return [left / sampleCount(pcm), right / sampleCount(pcm)];
}

/** Copies one channel over the other: the left at -1, the right at 1, neither at 0. */
function spread(pcm: Pcm, from: number, to: number): void {
  if (from === 0 && to === 0) return;
  for (let i = 0; i < pcm.length; i += CHANNELS) {
    const side = from + ((to - from) * i) / pcm.length;
    const [source, empty] = side < 0 ? [i, i + 1] : [i + 1, i];
    pcm[empty] = (pcm[empty] ?? 0) + Math.abs(side) * ((pcm[source] ?? 0) - (pcm[empty] ?? 0));
  }
}

/** Brings a voice to a steady level in both ears. It learns only while someone speaks. */
export class Leveller {
  readonly #detector = new SpeechDetector();
  #left = 0;
  #right = 0;
  #loudest = 0;
  #spoken = 0;
  #sinceSpeech = Number.POSITIVE_INFINITY;
  #side = 0;
  #decibels = 0;
  #gain = 1;

  /** Changes a block of about 20 ms in place, and says whether it holds speech. */
  process(pcm: Pcm): boolean {
    const seconds = sampleCount(pcm) / SAMPLE_RATE;
    const [left, right] = channelPowers(pcm);
    const level = decibelsOf(Math.max(left, right));
    const speech = this.#detector.hears(level, seconds, this.#speechLevel());
    this.#sinceSpeech = speech ? 0 : this.#sinceSpeech + seconds;
    const side = this.#side;
    if (speech) this.#learn(left, right, seconds);
    spread(pcm, side, this.#side);

    const boosting = clamp(1 - (this.#sinceSpeech - BOOST.holdSeconds) / BOOST.releaseSeconds, 0, 1);
    const maxGain = fromDecibels(LOUDEST_BLOCK - level);
    const gain = Math.min(maxGain, fromDecibels(this.#decibels > 0 ? this.#decibels * boosting : this.#decibels));
    const change = this.#gain > 2 * maxGain ? ATTACK_SAMPLES : sampleCount(pcm);
    ramp(slice(pcm, 0, change), this.#gain, gain);
    ramp(slice(pcm, change), gain, gain);
    this.#gain = gain;
    return speech;
  }

  #speechLevel(): number {
    return decibelsOf(Math.max(this.#left, this.#right));
  }

  #learn(left: number, right: number, seconds: number): void {
    this.#spoken = Math.min(MEMORY_SECONDS, this.#spoken + seconds);
    const weight = seconds / this.#spoken;
    this.#left += weight * (left - this.#left);
    this.#right += weight * (right - this.#right);
    this.#loudest = Math.max(left, right, this.#loudest * fromDecibels(-FORGET_PER_SECOND * seconds) ** 2);
    const scale = Math.min(1, this.#loudest / Math.max(this.#left, this.#right));
    this.#left *= scale;
    this.#right *= scale;

    const side = Number(this.#left < EMPTY_CHANNEL * this.#right) - Number(this.#right < EMPTY_CHANNEL * this.#left);
    this.#side = approach(this.#side, side, seconds / SPREAD_SECONDS);

    const wanted = clamp(TARGET - this.#speechLevel(), GAIN_DECIBELS.min, GAIN_DECIBELS.max);
    const pace = wanted > this.#decibels ? GAIN_DECIBELS.upPerSecond : GAIN_DECIBELS.downPerSecond;
    this.#decibels = approach(this.#decibels, wanted, pace * seconds);
  }
}
