// Integrated loudness, after ITU-R BS.1770. It is worked out here, and not by ffmpeg's ebur128 filter, because
// levelling needs more than the one figure: it has to foresee how much loudness the limiter will take away.
import { CEILING, cutAtBlocks, LIMITER_BLOCK, nextGain } from '../audio/limiter.ts';
import { CHANNELS, fromDecibels, type Pcm, sampleCount, toSamples } from '../audio/pcm.ts';
import { mean } from '../base/math.ts';

/** Songs and speech are brought to this loudness, in LUFS. */
const SERVICE_LOUDNESS = -16;

const STEP_BLOCKS = toSamples(0.1) / LIMITER_BLOCK;
const WINDOW_STEPS = 4;
const ABSOLUTE_GATE = -70;
/**
 * At most this many decibels are added to make up for limiting. Sound that is nearly all peaks is better left quiet
 * than crushed.
 */
const MAX_MAKE_UP = 12;

const toLufs = (power: number): number => -0.691 + 10 * Math.log10(power);
/**
 * Rounded because these figures go into cache keys, and their last digits vary with how the sound was cut into pieces.
 */
const rounded = (decibels: number): number => Math.round(decibels * 100) / 100;

/** The gated mean of 400 ms windows, from the power of each 100 ms. Sound shorter than a window is one window. */
function integrate(steps: readonly number[]): number | null {
  const count = Math.max(1, steps.length - WINDOW_STEPS + 1);
  const windows = Array.from({ length: count }, (_, i) => mean(steps.slice(i, i + WINDOW_STEPS)));
  const audible = windows.filter((power) => toLufs(power) > ABSOLUTE_GATE);
  const relativeGate = mean(audible) / 10;
  return audible.length > 0 ? toLufs(mean(audible.filter((power) => power > relativeGate))) : null;
}

// The standard's K-weighting at 48 kHz is two filters: a shelf that stands for the head, then a high-pass.
const [B0, B1, B2] = [1.53512485958697, -2.69169618940638, 1.19839281085285];
const [A1, A2] = [-1.69065929318241, 0.73248077421585];
const [H1, H2] = [-1.99004745483398, 0.99007225036621];

/** Keeps the filters out of denormal numbers, which are slow, during digital silence. */
const DENORMAL_GUARD = 1e-20;

/**
 * The K-weighted energy and the peak. `state` carries the filters' memory from piece to piece. It is all one loop
 * because each step of a filter waits for the step before, and the processor fills that wait with the other work.
 */
function energyAndPeak(pcm: Pcm, state: Float64Array): { energy: number; peak: number } {
  let leftShelf1 = state[0] ?? 0;
  let leftShelf2 = state[1] ?? 0;
  let leftPass1 = state[2] ?? 0;
  let leftPass2 = state[3] ?? 0;
  let rightShelf1 = state[4] ?? 0;
  let rightShelf2 = state[5] ?? 0;
  let rightPass1 = state[6] ?? 0;
  let rightPass2 = state[7] ?? 0;
  let leftEnergy = 0;
  let rightEnergy = 0;
  let peak = 0;
  for (let i = 0; i < pcm.length; i += CHANNELS) {
    const leftSample = pcm[i] ?? 0;
    const rightSample = pcm[i + 1] ?? 0;
    if (Math.abs(leftSample) > peak) peak = Math.abs(leftSample);
    if (Math.abs(rightSample) > peak) peak = Math.abs(rightSample);

    const left = leftSample + DENORMAL_GUARD;
    const leftShelved = B0 * left + leftShelf1;
    leftShelf1 = B1 * left + leftShelf2 - A1 * leftShelved;
    leftShelf2 = B2 * left - A2 * leftShelved;
    const leftWeighted = leftShelved + leftPass1;
    leftPass1 = leftPass2 - 2 * leftShelved - H1 * leftWeighted;
    leftPass2 = leftShelved - H2 * leftWeighted;
    leftEnergy += leftWeighted * leftWeighted;

    const right = rightSample + DENORMAL_GUARD;
    const rightShelved = B0 * right + rightShelf1;
    rightShelf1 = B1 * right + rightShelf2 - A1 * rightShelved;
    rightShelf2 = B2 * right - A2 * rightShelved;
    const rightWeighted = rightShelved + rightPass1;
    rightPass1 = rightPass2 - 2 * rightShelved - H1 * rightWeighted;
    rightPass2 = rightShelved - H2 * rightWeighted;
    rightEnergy += rightWeighted * rightWeighted;
  }
  state[0] = leftShelf1;
  state[1] = leftShelf2;
  state[2] = leftPass1;
  state[3] = leftPass2;
  state[4] = rightShelf1;
  state[5] = rightShelf2;
  state[6] = rightPass1;
  state[7] = rightPass2;
  return { energy: leftEnergy + rightEnergy, peak };
}

export interface Levels {
  /** In LUFS, or null for silence. */
  loudness: number | null;
  /** The largest sample, where 1 is full scale. */
  peak: number;
  /** The gain in decibels that gives the loudness of a service, once the limiter has held down the peaks. */
  levelling: number;
}

/** Keeps two numbers for each block of the limiter: 6 MB for an hour. */
export class LoudnessMeter {
  readonly #filters = new Float64Array(8);
  /** Each block's energy, then its peak. */
  #blocks = new Float32Array(1 << 16);
  #samples = 0;

  add(pcm: Pcm): void {
    for (const span of cutAtBlocks(pcm, this.#samples)) {
      const at = 2 * Math.floor(this.#samples / LIMITER_BLOCK);
      if (at === this.#blocks.length) this.#grow();
      const { energy, peak } = energyAndPeak(span, this.#filters);
      this.#blocks[at] = (this.#blocks[at] ?? 0) + energy;
      this.#blocks[at + 1] = Math.max(this.#blocks[at + 1] ?? 0, peak);
      this.#samples += sampleCount(span);
    }
  }

  /** A file of floating-point samples can hold NaN or infinity. */
  get damaged(): boolean {
    return !this.#blocks.every(Number.isFinite);
  }

  levels(): Levels {
    let peak = 0;
    for (let at = 1; at < this.#blocks.length; at += 2) peak = Math.max(peak, this.#blocks[at] ?? 0);
    const loudness = this.#loudness(1, () => 1);
    if (loudness === null) return { loudness, peak, levelling: 0 };
    const plain = SERVICE_LOUDNESS - loudness;
    let levelling = plain;
    for (let round = 0; round < 8 && peak * fromDecibels(levelling) > CEILING; round++) {
      const shortfall = SERVICE_LOUDNESS - (this.#loudness(fromDecibels(levelling), nextGain) ?? SERVICE_LOUDNESS);
      if (Math.abs(shortfall) < 0.1) break;
      levelling = Math.min(plain + MAX_MAKE_UP, levelling + shortfall);
    }
    return { loudness: rounded(loudness), peak, levelling: rounded(levelling) };
  }

  /** The loudness after `gain` and a limiter. */
  #loudness(gain: number, limiter: typeof nextGain): number | null {
    const count = Math.ceil(this.#samples / LIMITER_BLOCK);
    const steps = new Array<number>(Math.max(1, Math.floor(count / STEP_BLOCKS))).fill(0);
    const stepBlocks = Math.min(count, STEP_BLOCKS);
    for (let block = 0, from = 1; block < steps.length * stepBlocks; block++) {
      const to = limiter(from, gain * Math.max(this.#blocks[2 * block + 1] ?? 0, this.#blocks[2 * block + 3] ?? 0));
      const step = Math.floor(block / STEP_BLOCKS);
      const energy = (this.#blocks[2 * block] ?? 0) * ((gain * (from + to)) / 2) ** 2;
      steps[step] = (steps[step] ?? 0) + energy / (stepBlocks * LIMITER_BLOCK);
      from = to;
    }
    return integrate(steps);
  }

  #grow(): void {
    const larger = new Float32Array(2 * this.#blocks.length);
    larger.set(this.#blocks);
    this.#blocks = larger;
  }
}

/** The linear gain that brings a track to `target` LUFS, or as near as it can come with no limiter and no clipping. */
export function levellingGain({ loudness, peak }: Pick<Levels, 'loudness' | 'peak'>, target: number): number {
  return loudness === null ? 1 : Math.min(fromDecibels(target - loudness), CEILING / peak);
}
