import { clamp, quantile } from '../../base/math.ts';

const MAX_DRIFT = 0.02;
/** An error in the buffer's level below this is ignored, since packets and blocks make it that uneven by themselves. */
const IGNORED_SECONDS = 0.025;
/** No clock drifts this far in a second, so a change of this size is a hiccup of the link. */
const STEP_SECONDS = 0.035;
/** Long packets make drift show in steps too, but those are small and keep coming, all in one direction. */
const STEPS_OF_DRIFT = { maxSeconds: 0.06, withinSeconds: 15 };
/** What a hiccup left behind is worked off at 0.15%, which is under 3 cents. */
const REPAID_PER_SECOND = 0.0015;
/**
 * A PI controller: what each second of error adds to the speed at once, and to the estimate of drift at each reading.
 */
const GAIN = { speed: 0.12, drift: 0.006 };

/**
 * Chooses the speed at which to play a publisher. Following its clock puts its pitch right, but hurrying after a
 * hiccup would put a singer out of tune, so the two are told apart.
 */
export class SpeedControl {
  speed = 1;
  #drift = 0;
  #recent: number[] = [];
  #level = 0;
  /**
   * The part of the buffer's surplus that came in sudden steps, and so from hiccups and not from drift. It is worked
   * off slowly.
   */
  #debt = 0;
  /** The last step, and how long it came after one like it. */
  #step = { direction: 0, secondsAgo: 0, secondsAfter: Number.POSITIVE_INFINITY };

  /** Call it when a gap or a skip has reset the buffer's level. The estimate of the publisher's drift is kept. */
  restart(): void {
    this.speed = 1 + this.#drift;
    this.#recent = [];
    this.#level = 0;
    this.#debt = 0;
  }

  /** Call it once a second, with the seconds by which the buffer, at its emptiest, held more than it should. */
  observe(surplus: number): void {
    this.#recent = [...this.#recent.slice(-2), surplus];
    // One late packet lowers one reading, which the median passes over.
    const level = quantile(this.#recent, 0.5);
    this.#step.secondsAgo++;
    if (Math.abs(level - this.#level) > STEP_SECONDS) this.#takeStep(level - this.#level);
    this.#level = level;
    const repaid = clamp(this.#debt, -REPAID_PER_SECOND, REPAID_PER_SECOND);
    this.#debt -= repaid;

    const error = level - this.#debt;
    const felt = error - clamp(error, -IGNORED_SECONDS, IGNORED_SECONDS);
    this.#drift = clamp(this.#drift + GAIN.drift * felt, -MAX_DRIFT, MAX_DRIFT);
    this.speed = 1 + clamp(this.#drift + GAIN.speed * felt + repaid, -MAX_DRIFT, MAX_DRIFT);
  }

  #takeStep(seconds: number): void {
    const direction = Math.abs(seconds) < STEPS_OF_DRIFT.maxSeconds ? Math.sign(seconds) : Number.NaN;
    const secondsAfter = direction === this.#step.direction ? this.#step.secondsAgo : Number.POSITIVE_INFINITY;
    // It takes three like steps to count as drift, since two may be one hiccup that ended in two halves.
    const every = Math.max(secondsAfter, this.#step.secondsAfter);
    if (every < STEPS_OF_DRIFT.withinSeconds) this.#drift += seconds / every;
    this.#debt += seconds;
    this.#step = { direction, secondsAgo: 0, secondsAfter };
  }
}
