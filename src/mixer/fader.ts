import { type Pcm, ramp, SAMPLE_RATE, sampleCount } from '../audio/pcm.ts';
import { approach } from '../base/math.ts';

/** Gives the gain at each point of a fader's travel, from 0 to 1. */
export type Curve = (travel: number) => number;

/** Starts and ends gently. */
export const EASED: Curve = (travel) => travel * travel * (3 - 2 * travel);
/** Two unrelated sounds that cross on this curve keep their loudness. */
export const EQUAL_POWER: Curve = (travel) => Math.sin((travel * Math.PI) / 2);

/** A gain that only ever moves smoothly. */
export class Fader {
  readonly #curve: Curve;
  #travel: number;
  #target: number;
  #seconds = 1;

  constructor(curve: Curve, travel: number) {
    this.#curve = curve;
    this.#travel = travel;
    this.#target = travel;
  }

  /** Whether it is at the bottom and staying there. */
  get down(): boolean {
    return this.#travel === 0 && this.#target === 0;
  }

  get gain(): number {
    return this.#curve(this.#travel);
  }

  /** `seconds` is the time that the whole travel would take. */
  moveTo(target: number, seconds: number): void {
    this.#target = target;
    this.#seconds = seconds;
  }

  /** Jumps to the target. That would click, so it is only for when nothing is sounding. */
  settle(): void {
    this.#travel = this.#target;
  }

  /** Scales blocks that sound at the same time, in place. */
  apply(first: Pcm, ...others: Pcm[]): void {
    const from = this.#curve(this.#travel);
    this.#travel = approach(this.#travel, this.#target, sampleCount(first) / SAMPLE_RATE / this.#seconds);
    for (const pcm of [first, ...others]) ramp(pcm, from, this.#curve(this.#travel));
  }
}
