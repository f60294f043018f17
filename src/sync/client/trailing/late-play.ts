import { clamp } from '../../../base/math.ts';
import type { SyncMethod } from '../methods.ts';
import type { FollowerInput, PlayerOrders } from '../player-io.ts';
import { inHandAt } from './short-delay.ts';

/** Speech that is a tenth faster is still easy to follow, and makes up 3 s in 30. */
const MAX_HURRY = 0.1;
/** A player that can be steered eases off over about this long, so that it does not overshoot. */
const EASE_SECONDS = 0.75;
const ARRIVED_WITHIN_SECONDS = 0.02;
/** Hurrying begins with `start` seconds of sound in hand, and is given up at `stop`, before it causes a stall. */
const IN_HAND = { start: 1.2, stop: 0.5 };
/** Sound that stops again sooner than this is still recovering from the stall before. */
const STEADY_SECONDS = 3;
/** A player further than this from where it was left has been moved, as by loading it afresh. */
const MOVED_SECONDS = 0.5;

/**
 * Plays on from where the sound stopped, skipping nothing, and hurries through speech until it is where it should be.
 * It is heard throughout, so it never seeks but to get back to its own place.
 */
export class LatePlay {
  /** Seconds behind the room. */
  seconds: number;
  /** Whether it has played speech. A song that begins after that is joined with the others. */
  hasSpoken = false;
  isFlowing = false;
  heardTo: number;
  readonly #method: SyncMethod;
  readonly #onStall: (now: number) => void;
  #isPlaced = false;
  #flowingSince = 0;
  #hasEnough = false;
  #side = 0;

  constructor(method: SyncMethod, from: { position: number; seconds: number }, onStall: (now: number) => void) {
    this.#method = method;
    this.#onStall = onStall;
    this.heardTo = from.position;
    this.seconds = from.seconds;
  }

  /** For when the player has been loaded afresh. */
  restart(): void {
    this.#isPlaced = false;
    this.isFlowing = false;
  }

  /**
   * `due` is the room's position, and `wanted` the seconds by which this listener should trail it. Gives no orders once
   * it has arrived there.
   */
  step(input: FollowerInput, due: number, wanted: number): PlayerOrders | undefined {
    const { now, reading, online, isSpeech = false } = input;
    const orders = { play: true, audible: true, rate: 1, keepsPitch: true, wakeIn: this.#method.interval.following };
    const isAway = !this.#isPlaced && Math.abs(reading.position - this.heardTo) > MOVED_SECONDS;
    this.#isPlaced = true;
    if (!isAway) this.heardTo = reading.position;
    this.seconds = due - this.heardTo;
    this.hasSpoken ||= isSpeech;
    if (isAway) return { ...orders, seek: this.heardTo };

    if (reading.flowing && !this.isFlowing) this.#flowingSince = now;
    if (!reading.flowing && this.isFlowing && now > this.#flowingSince + STEADY_SECONDS && online) this.#onStall(now);
    this.isFlowing = reading.flowing;
    if (!reading.flowing) return orders;

    const excess = this.seconds - wanted;
    // A player that cannot be steered goes at one rate, and so may pass its place between two readings.
    const hasPassed = Math.sign(excess) === -this.#side && Math.abs(excess) < this.#method.lostBeyond / 2;
    if (Math.abs(excess) < ARRIVED_WITHIN_SECONDS || hasPassed) return undefined;
    this.#side = Math.sign(excess);
    const inHand = Math.min(reading.bufferedTo, reading.latest) - reading.position;
    this.#hasEnough = inHand > inHandAt(input.delay, this.#hasEnough ? IN_HAND.stop : IN_HAND.start);
    if (!isSpeech || (excess > 0 && !this.#hasEnough)) return orders;
    const eased = clamp(excess / EASE_SECONDS, -MAX_HURRY, MAX_HURRY);
    return { ...orders, rate: 1 + (this.#method.trims === 'rate' ? eased : this.#side * MAX_HURRY) };
  }
}
