import { CHANNELS, type Pcm, SAMPLE_RATE } from '../../audio/pcm.ts';

/** Up to 2 kHz and more, for the buzz of a dimmer or a ground loop. */
export const HARMONIC_COUNT = 40;
/** Short enough to fit in a pause between sentences. */
const FRAME_SAMPLES = 8192;
export const HARMONICS_FRAME_SECONDS = FRAME_SAMPLES / SAMPLE_RATE;
/** One period of the fundamental is held in this many steps. It is a power of two. */
export const PERIOD_STEPS = 512;

const tableOf = (length: number, valueAt: (angle: number) => number): Float32Array =>
  Float32Array.from({ length }, (_, i) => valueAt((2 * Math.PI * i) / length));
const COSINE = tableOf(PERIOD_STEPS, Math.cos);
const SINE = tableOf(PERIOD_STEPS, Math.sin);
const HANN = tableOf(FRAME_SAMPLES, (angle) => (1 - Math.cos(angle)) / 2);
const HANN_SLOPE = tableOf(FRAME_SAMPLES, Math.sin);

/** The amplitude and phase of a sine wave, as a complex number. */
export interface Phasor {
  re: number;
  im: number;
}

export const amplitudeOf = ({ re, im }: Phasor): number => Math.sqrt(re * re + im * im);
export const distanceBetween = (a: Phasor, b: Phasor): number => amplitudeOf({ re: a.re - b.re, im: a.im - b.im });
/** Radians by which `a` is ahead of `b`. */
export const angleBetween = (a: Phasor, b: Phasor): number =>
  Math.atan2(a.im * b.re - a.re * b.im, a.re * b.re + a.im * b.im);

export function turnedBy({ re, im }: Phasor, angle: number): Phasor {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { re: re * cos - im * sin, im: re * sin + im * cos };
}

/** Adds a harmonic to one channel of a period, whose channels are interleaved. */
export function addHarmonic(period: Float32Array, channel: number, order: number, { re, im }: Phasor): void {
  for (let i = channel, step = 0; i < period.length; i += CHANNELS, step = (step + order) % PERIOD_STEPS) {
    period[i] = (period[i] ?? 0) + re * (COSINE[step] ?? 0) - im * (SINE[step] ?? 0);
  }
}

function harmonicIn(period: Float32Array, channel: number, order: number): Phasor {
  let re = 0;
  let im = 0;
  for (let i = channel, step = 0; i < period.length; i += CHANNELS, step = (step + order) % PERIOD_STEPS) {
    re += (period[i] ?? 0) * (COSINE[step] ?? 0);
    im -= (period[i] ?? 0) * (SINE[step] ?? 0);
  }
  return { re: (4 * re) / FRAME_SAMPLES, im: (4 * im) / FRAME_SAMPLES };
}

/**
 * Measures the harmonics of one frequency over a frame of sound. It sums the frame into a single period, so the work
 * for each sample is the same however many harmonics there are.
 */
export class HarmonicsFrame {
  #period = new Float32Array(PERIOD_STEPS * CHANNELS);
  #previousPeriod = new Float32Array(PERIOD_STEPS * CHANNELS);
  readonly #slopePeriod = new Float32Array(PERIOD_STEPS * CHANNELS);
  #samples = 0;
  #energy = 0;

  get isFull(): boolean {
    return this.#samples >= FRAME_SAMPLES;
  }

  /** The mean squares of the two channels, added. */
  get power(): number {
    return this.#energy / (FRAME_SAMPLES / 2);
  }

  /** `phase` is where in the period the block begins, and `pace` how far each sample moves it, both in steps. */
  add(pcm: Pcm, phase: number, pace: number): void {
    const [period, slopePeriod] = [this.#period, this.#slopePeriod];
    let [samples, energy] = [this.#samples, this.#energy];
    for (let i = 0, at = phase + 0.5; i < pcm.length && samples < FRAME_SAMPLES; i += CHANNELS, at += pace, samples++) {
      const to = (at & (PERIOD_STEPS - 1)) * CHANNELS;
      const left = pcm[i] ?? 0;
      const right = pcm[i + 1] ?? 0;
      const weight = HANN[samples] ?? 0;
      const slope = HANN_SLOPE[samples] ?? 0;
      period[to] = (period[to] ?? 0) + weight * left;
      period[to + 1] = (period[to + 1] ?? 0) + weight * right;
      slopePeriod[to] = (slopePeriod[to] ?? 0) + slope * left;
      slopePeriod[to + 1] = (slopePeriod[to + 1] ?? 0) + slope * right;
      energy += weight * (left * left + right * right);
    }
    [this.#samples, this.#energy] = [samples, energy];
  }

  harmonic(channel: number, order: number): Phasor {
    return harmonicIn(this.#period, channel, order);
  }

  /** The same in the frame before the last `clear`. */
  previousHarmonic(channel: number, order: number): Phasor {
    return harmonicIn(this.#previousPeriod, channel, order);
  }

  /** Hertz by which the tone that was measured as this harmonic is really above it, by frequency reassignment. */
  offsetOf(channel: number, order: number): number {
    const tone = this.harmonic(channel, order);
    const slope = harmonicIn(this.#slopePeriod, channel, order);
    return (slope.re * tone.im - slope.im * tone.re) / amplitudeOf(tone) ** 2 / (2 * HARMONICS_FRAME_SECONDS);
  }

  clear(): void {
    [this.#previousPeriod, this.#period] = [this.#period, this.#previousPeriod.fill(0)];
    this.#slopePeriod.fill(0);
    this.#samples = 0;
    this.#energy = 0;
  }
}
