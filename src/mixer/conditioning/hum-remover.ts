import { CHANNELS, type Pcm, SAMPLE_RATE, sampleCount } from '../../audio/pcm.ts';
import { HarmonicsFrame, PERIOD_STEPS } from './harmonics.ts';
import { HumTracker } from './hum-tracker.ts';
import { louderPowerOf } from './power.ts';

export const MAINS_HERTZ = [50, 60] as const;
/** A block with less than this share of the hum's power has no hum in it: the input has been muted or unplugged. */
const LEAST_SHARE = 0.4;
/** Hum shows in the second frame of a search, so this many without a sign of it are enough to go by. */
const FRAMES_BEFORE_REST = 3;

/**
 * Takes away hum of one mains frequency by subtracting a copy of its wave. Unlike a notch filter, that leaves a note at
 * the same pitch alone, and does nothing at all to sound that has no hum.
 */
export class HumRemover {
  readonly #nominal: number;
  readonly #tracker: HumTracker;
  readonly #frame = new HarmonicsFrame();
  /** Where in the period the next block begins, in steps. */
  #phase = 0;
  #period: Float32Array | undefined;
  /** What was taken from the last block. */
  #subtracted: Float32Array | undefined;

  readonly #restSeconds: number;
  #idleFrames = 0;
  #secondsToRest = 0;

  /**
   * While there is no sign of hum, it rests for `restSeconds` between searches. That saves work, and finds hum later.
   */
  constructor(nominalHertz: number, restSeconds = 0) {
    this.#restSeconds = restSeconds;
    this.#nominal = nominalHertz;
    this.#tracker = new HumTracker(nominalHertz);
  }

  get isFound(): boolean {
    return this.#tracker.isFound;
  }

  get finding(): string | undefined {
    if (!this.isFound) return undefined;
    return `There is mains hum (${this.#nominal} Hz) in the sound. It is being removed as far as it can be. Check the cable from the sound desk, or fit a ground-loop isolator.`;
  }

  /** Changes a block of about 20 ms in place. */
  process(pcm: Pcm): void {
    if (this.#secondsToRest > 0) {
      this.#secondsToRest -= sampleCount(pcm) / SAMPLE_RATE;
      return;
    }
    const phase = this.#phase;
    const pace = (this.#tracker.hertz * PERIOD_STEPS) / SAMPLE_RATE;
    this.#phase = (phase + pace * sampleCount(pcm)) % PERIOD_STEPS;
    this.#frame.add(pcm, phase, pace);
    this.#subtract(pcm, phase, pace);
    if (!this.#frame.isFull) return;
    this.#tracker.observe(this.#frame);
    this.#frame.clear();
    this.#period = this.#tracker.period();
    this.#idleFrames = this.#tracker.isIdle ? this.#idleFrames + 1 : 0;
    if (this.#idleFrames < FRAMES_BEFORE_REST) return;
    this.#idleFrames = 0;
    this.#secondsToRest = this.#restSeconds;
  }

  #subtract(pcm: Pcm, phase: number, pace: number): void {
    const before = this.#subtracted;
    const isThere = this.#period && louderPowerOf(pcm) > LEAST_SHARE * louderPowerOf(this.#period);
    const period = isThere ? this.#period : undefined;
    if (before && before !== period) subtractWave(pcm, before, { phase, pace, from: 1, to: 0 });
    if (period) subtractWave(pcm, period, { phase, pace, from: Number(before === period), to: 1 });
    this.#subtracted = period;
  }
}

/** Subtracts `period`, repeated, at a gain that moves in a straight line from `from` to `to`. */
function subtractWave(
  pcm: Pcm,
  period: Float32Array,
  { phase, pace, from, to }: { phase: number; pace: number; from: number; to: number },
): void {
  const slope = (to - from) / sampleCount(pcm);
  for (let i = 0, at = phase, gain = from; i < pcm.length; i += CHANNELS, at += pace, gain += slope) {
    const step = (at & (PERIOD_STEPS - 1)) * CHANNELS;
    const between = at - Math.floor(at);
    for (let channel = 0; channel < CHANNELS; channel++) {
      const here = period[step + channel] ?? 0;
      const next = period[step + CHANNELS + channel] ?? 0;
      pcm[i + channel] = (pcm[i + channel] ?? 0) - gain * (here + between * (next - here));
    }
  }
}
