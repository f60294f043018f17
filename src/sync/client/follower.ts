import { clamp } from '../../base/math.ts';
import { nextAfter, positionOn, type Timeline, timelineAt } from '../protocol/timeline.ts';
import { DriftCorrection } from './drift-correction.ts';
import { ErrorMeter } from './error-meter.ts';
import { ExtraDelay } from './extra-delay.ts';
import type { Joined, StepInput } from './joiner.ts';
import { Joiner } from './joiner.ts';
import type { SyncMethod } from './methods.ts';
import type { FollowerInput, PlayerOrders, PlayerReading } from './player-io.ts';
import { PRE_ROLL_SECONDS } from './player-io.ts';

/** Sound is let through this early, because a change of volume takes as long as the sound to reach the speaker. */
const OPEN_EARLY_SECONDS = 0.15;
/** 5 cents, which is not heard even on a held organ note. */
const MAX_AUDIBLE_RATE = 0.003;
/** Twice the lag with which a change of rate shows in the estimate, so that steering does not overshoot. */
const STEERING_SECONDS = 0.75;
/**
 * A timer ends a pause about `usuallyLate` late. Where timers run later than `maxLate`, as in a hidden tab, no pause is
 * used.
 */
const PAUSE = { usuallyLate: 0.001, maxLate: 0.03 };

type Phase =
  { name: 'resting'; at?: number } | { name: 'joining' } | { name: 'following'; error: number; pausedUntil: number };

const rateFor = (error: number): number => 1 - clamp(error / STEERING_SECONDS, -MAX_AUDIBLE_RATE, MAX_AUDIBLE_RATE);

/**
 * Keeps one player on a plan. It sees only readings and gives only orders, so it runs the same against a browser and
 * a simulator. `Joiner` does all the coarse work unheard; once the sound is open, this makes only fine corrections.
 */
export class Follower {
  readonly #method: SyncMethod;
  readonly #extraDelay = new ExtraDelay();
  readonly #drift = new DriftCorrection();
  readonly #meter: ErrorMeter;
  readonly #joiner: Joiner;
  #phase: Phase = { name: 'resting' };

  /** The start of the last plan seen. When only its time moves on, the host has raised the room's delay. */
  #first: Timeline | undefined;

  #ranAt = Number.NEGATIVE_INFINITY;

  constructor(method: SyncMethod) {
    this.#method = method;
    this.#meter = new ErrorMeter(method);
    this.#joiner = new Joiner(method, this.#meter, (now) => this.#extraDelay.stalled(now));
  }

  /** Seconds by which the sound is ahead of where it should be; undefined while it is not following. */
  get error(): number | undefined {
    return this.#phase.name === 'following' ? this.#phase.error : undefined;
  }

  get trailing(): number {
    return this.#extraDelay.seconds;
  }

  /** For when the player has been loaded afresh. What was learned of it and of the link is kept. */
  restart(): void {
    this.#phase = { name: 'resting' };
  }

  step(input: FollowerInput): PlayerOrders {
    const { plan, reading } = input;
    const [first] = plan;
    if (first.rate === 1 && first.position === this.#first?.position && first.at > this.#first.at) {
      // Server times are large, so their difference has to be rounded back to what the host typed.
      this.#extraDelay.absorb(Math.round((first.at - this.#first.at) * 100) / 100);
    }
    this.#first = first;
    const time = input.now - this.trailing;
    const current = timelineAt(plan, time);
    const next = nextAfter(plan, time);
    const untilChange = next ? next.at - time : Number.POSITIVE_INFINITY;
    const preRolling = current.rate === 0 && next?.rate === 1 && untilChange <= PRE_ROLL_SECONDS;
    const timeline = preRolling ? next : current;

    const orders =
      timeline.rate === 1 && positionOn(timeline, time) >= reading.earliest
        ? this.#run(this.#withTiming(input), timeline)
        : this.#rest(reading, Math.max(reading.earliest, (next ?? current).position - PRE_ROLL_SECONDS));
    if (this.#phase.name !== 'resting') this.#ranAt = input.now;
    const untilOpen = preRolling ? untilChange - OPEN_EARLY_SECONDS : 0;
    return {
      ...orders,
      audible: orders.audible && untilOpen <= 0,
      wakeIn: Math.min(orders.wakeIn, untilOpen > 0 ? untilOpen : untilChange),
    };
  }

  /** Waits where the next pre-roll will begin, so that the sound is fetched by then. */
  #rest(reading: PlayerReading, at: number): PlayerOrders {
    const moved = this.#phase.name !== 'resting' || this.#phase.at !== at;
    this.#phase = { name: 'resting', at };
    const seek = moved && Math.abs(reading.position - at) > PRE_ROLL_SECONDS + 1 ? at : undefined;
    return { play: false, audible: false, rate: 1, seek, wakeIn: 0.1 };
  }

  #withTiming(input: FollowerInput): StepInput {
    const { trims, interval } = this.#method;
    const sinceLastStep = input.now - this.#ranAt;
    const arePrompt = this.#phase.name === 'resting' || sinceLastStep < interval.following + PAUSE.maxLate;
    return { ...input, sinceLastStep, canPause: trims === 'pause' && arePrompt };
  }

  #run(input: StepInput, timeline: Timeline): PlayerOrders {
    const { now, reading } = input;
    const beyondReach = positionOn(timeline, now) - reading.latest;
    if (beyondReach > this.trailing && input.online) this.#extraDelay.raiseTo(Math.ceil(beyondReach + 1), now);

    const offset = timeline.position - timeline.at - this.trailing;
    const moved = !(Math.abs(offset - this.#meter.offset) < 0.005);
    this.#meter.offset = offset;
    const phase = this.#phase;
    if (moved || phase.name === 'resting') return this.#join(input);
    if (phase.name === 'following') return this.#follow(input, phase);
    const result = this.#joiner.step(input);
    return 'play' in result ? result : this.#beginFollowing(input, result);
  }

  #join(input: StepInput, tries?: number, aim?: number): PlayerOrders {
    this.#phase = { name: 'joining' };
    return this.#joiner.begin(input, tries, aim);
  }

  #beginFollowing(input: StepInput, { error, pauseSeconds }: Joined): PlayerOrders {
    const { now } = input;
    const pausedUntil = pauseSeconds === undefined ? Number.NEGATIVE_INFINITY : now + pauseSeconds - PAUSE.usuallyLate;
    if (pauseSeconds !== undefined) this.#meter.clear();
    this.#drift.arrived(now);
    this.#phase = { name: 'following', error, pausedUntil };
    return this.#follow(input, this.#phase);
  }

  #follow(input: StepInput, phase: Phase & { name: 'following' }): PlayerOrders {
    const { now, reading } = input;
    const { trims, settle, measure, lostBeyond, interval } = this.#method;
    const sincePause = now - phase.pausedUntil;
    if (sincePause < 0) return { play: false, audible: true, rate: 1, wakeIn: -sincePause };
    const carryOn = { play: true, audible: true, rate: 1, wakeIn: interval.following };
    if (sincePause < settle) return carryOn;
    if (!reading.flowing) {
      if (input.online) this.#extraDelay.stalled(now);
      return this.#join(input);
    }
    if (trims === 'rate') this.#meter.noteSteering((rateFor(phase.error) - 1) * input.sinceLastStep);
    if (Math.abs(this.#meter.add(input)) > 1) return this.#join(input);
    if (sincePause < settle + 2 * measure.joining) return carryOn;
    phase.error = this.#meter.whileFollowing(input) ?? phase.error;
    if (Math.abs(phase.error) > lostBeyond) return this.#join(input);
    this.#extraDelay.buffered(Math.min(reading.bufferedTo, reading.latest) - reading.position, now);
    if (trims === 'rate') return { ...carryOn, rate: rateFor(phase.error) };
    return this.#correctDrift(input, phase.error) ?? carryOn;
  }

  /** For a player whose rate cannot be steered: a pause or a seek, if one is due. */
  #correctDrift(input: StepInput, error: number): PlayerOrders | undefined {
    const { now, quietAt, canPause } = input;
    const aim = this.#drift.aim(now, error, quietAt !== undefined && Math.abs(now - this.trailing - quietAt) < 0.3);
    if (aim === undefined) return undefined;
    return error > aim && canPause
      ? this.#beginFollowing(input, { error: aim, pauseSeconds: error - aim })
      : this.#join(input, 1, aim);
  }
}
