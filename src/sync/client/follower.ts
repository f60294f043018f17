import { clamp } from '../../base/math.ts';
import { nextAfter, type PlaybackPlan, positionOn, type Timeline, timelineAt } from '../protocol/timeline.ts';
import { DriftCorrection } from './drift-correction.ts';
import { ErrorWindow } from './error-window.ts';
import { ExtraDelay } from './extra-delay.ts';
import type { SyncMethod } from './methods.ts';
import { OutputLatency } from './output-latency.ts';

/** A player starts this long before it is to be heard, in silence, and gets into step meanwhile. */
export const PRE_ROLL_SECONDS = 4;
/** Sound is let through this early, because a change of volume takes as long as the sound to reach the speaker. */
const OPEN_EARLY_SECONDS = 0.15;
/** 5 cents, which is not heard even on a held organ note. */
const MAX_AUDIBLE_RATE = 0.003;
/** Twice the lag with which a change of rate shows in the estimate, so that steering does not overshoot. */
const STEERING_SECONDS = 0.75;
const PULSE = { seconds: 0.2, maxRate: 0.5, maxError: 0.35 };
/** A pause can only put the sound back, so a seek before one goes too far. It needs timers that are prompt. */
const PAUSE = { seekAhead: 0.04, usuallyLate: 0.001, maxLate: 0.03 };
const SLOW_SEEK_SECONDS = 1;
const STUCK_SEEK_SECONDS = 4;

export interface PlayerReading {
  /** In the plan's positions, as are the others. */
  position: number;
  /** Not seeking, and not waiting for data. */
  flowing: boolean;
  bufferedTo: number;
  /** The range that the player is able to seek in. */
  earliest: number;
  latest: number;
}

export interface FollowerInput {
  /** Server time. */
  now: number;
  /** The device's own time, which no probe or nudge moves. */
  local: number;
  plan: PlaybackPlan;
  reading: PlayerReading;
  /** While the server cannot be reached, a stall says nothing about the link's strength. */
  online: boolean;
  quietAt?: number;
}

export interface PlayerOrders {
  play: boolean;
  audible: boolean;
  rate: number;
  seek?: number;
  /** Seconds until the next step is due. */
  wakeIn: number;
}

type Phase =
  | { name: 'resting'; at?: number }
  | { name: 'seeking'; since: number; to: number; ahead: number; buffered: boolean }
  | { name: 'pulsing'; until: number; rate: number }
  | { name: 'measuring'; from: number; expected?: number }
  | { name: 'following'; error: number; pausedUntil: number };

const rateFor = (error: number): number => 1 - clamp(error / STEERING_SECONDS, -MAX_AUDIBLE_RATE, MAX_AUDIBLE_RATE);

/**
 * Keeps one player on a plan. It sees only readings and gives only orders, so it runs the same against a browser and
 * a simulator. All coarse work is done unheard: seek, measure, correct, and only then open the sound.
 */
export class Follower {
  readonly #method: SyncMethod;
  readonly #extraDelay = new ExtraDelay();
  readonly #drift = new DriftCorrection();
  readonly #errors: ErrorWindow;
  #phase: Phase = { name: 'resting' };
  /** Position minus server time on the timeline being followed. */
  #offset = Number.NaN;
  /** The start of the last plan seen. When only its time moves on, the host has raised the room's delay. */
  #first: Timeline | undefined;
  readonly #settling = new OutputLatency();
  /** By how much the rate has moved the sound, in all. */
  #steered = 0;
  /** The error that joining is to leave. */
  #aim = 0;
  #triesLeft = 0;
  #slowSeeks = 0;
  /** How far the timeline moves on while a seek is carried out. */
  #seekCost = 0.05;
  #ranAt = Number.NEGATIVE_INFINITY;

  constructor(method: SyncMethod) {
    this.#method = method;
    this.#errors = new ErrorWindow(method.band);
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

  step(situation: FollowerInput): PlayerOrders {
    const { plan, reading } = situation;
    const [first] = plan;
    if (first.rate === 1 && first.position === this.#first?.position && first.at > this.#first.at) {
      // Server times are large, so their difference has to be rounded back to what the host typed.
      this.#extraDelay.absorb(Math.round((first.at - this.#first.at) * 100) / 100);
    }
    this.#first = first;
    const time = situation.now - this.trailing;
    const current = timelineAt(plan, time);
    const next = nextAfter(plan, time);
    const untilChange = next ? next.at - time : Number.POSITIVE_INFINITY;
    const preRolling = current.rate === 0 && next?.rate === 1 && untilChange <= PRE_ROLL_SECONDS;
    const timeline = preRolling ? next : current;

    const orders =
      timeline.rate === 1 && positionOn(timeline, time) >= reading.earliest
        ? this.#run(situation, timeline)
        : this.#rest(reading, Math.max(reading.earliest, (next ?? current).position - PRE_ROLL_SECONDS));
    if (this.#phase.name !== 'resting') this.#ranAt = situation.now;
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

  #run(situation: FollowerInput, timeline: Timeline): PlayerOrders {
    const { now, reading } = situation;
    const beyondReach = positionOn(timeline, now) - reading.latest;
    if (beyondReach > this.trailing && situation.online) this.#extraDelay.raiseTo(Math.ceil(beyondReach + 1), now);
    const offset = timeline.position - timeline.at - this.trailing;
    const moved = !(Math.abs(offset - this.#offset) < 0.005);
    this.#offset = offset;
    const phase = this.#phase;
    if (moved || phase.name === 'resting') return this.#join(situation);

    switch (phase.name) {
      case 'seeking':
        return this.#awaitSeek(situation, phase);
      case 'pulsing':
        if (now < phase.until) return { play: true, audible: false, rate: phase.rate, wakeIn: phase.until - now };
        return this.#unheard({ name: 'measuring', from: now + this.#method.settle });
      case 'measuring':
        return this.#measure(situation, phase);
      case 'following':
        return this.#follow(situation, phase);
    }
  }

  #unheard(phase: Phase): PlayerOrders {
    if (phase !== this.#phase) this.#errors.clear();
    this.#phase = phase;
    return { play: true, audible: false, rate: 1, wakeIn: this.#method.interval.joining };
  }

  #join(situation: FollowerInput, tries: number = this.#method.tries, aim = 0): PlayerOrders {
    this.#triesLeft = tries;
    this.#aim = aim;
    this.#slowSeeks = 0;
    return this.#seek(situation);
  }

  #seek({ now, reading }: FollowerInput): PlayerOrders {
    const ahead = this.#aim + (this.#canPause(now) ? PAUSE.seekAhead : 0);
    const to = now + this.#offset + this.#seekCost + ahead;
    // A seek that has to fetch its sound says nothing of what seeking costs.
    const buffered = to < reading.bufferedTo && to > reading.position - PRE_ROLL_SECONDS;
    return { ...this.#unheard({ name: 'seeking', since: now, to, ahead, buffered }), seek: to };
  }

  #awaitSeek(situation: FollowerInput, phase: Phase & { name: 'seeking' }): PlayerOrders {
    const { now, reading, online } = situation;
    const waited = now - phase.since;
    const moving = reading.flowing && Math.abs(reading.position - phase.to) > 0.01;
    if (!moving && waited < STUCK_SEEK_SECONDS) return this.#unheard(phase);
    // The first seek has to fetch its sound. If later ones do too, the link is not catching up.
    if (waited > SLOW_SEEK_SECONDS && this.#slowSeeks++ > 0 && online) this.#extraDelay.stalled(now);
    if (!moving) return this.#seek(situation);
    this.#settling.sought(situation.local);
    const expected = phase.buffered ? phase.ahead : undefined;
    return this.#unheard({ name: 'measuring', from: now + this.#method.settle, expected });
  }

  #measure(situation: FollowerInput, phase: Phase & { name: 'measuring' }): PlayerOrders {
    const { now, reading } = situation;
    const { trims, measure, tolerance, lostBeyond } = this.#method;
    if (!reading.flowing) return this.#stall(situation);
    if (now < phase.from) return this.#unheard(phase);
    this.#note(situation);
    if (now < phase.from + measure.joining) return this.#unheard(phase);
    const read = this.#errors.estimate(now, measure.joining);
    const error = read - this.#settling.misjudged(situation.local) + this.#explained(situation);

    // A large miss is a wrong cost. A small one is partly chance, which is averaged out.
    const miss = error - (phase.expected ?? error);
    this.#seekCost = clamp(this.#seekCost - (Math.abs(miss) > 0.03 ? 1 : 0.5) * miss, -0.2, 1);
    const excess = error - this.#aim;
    if (this.#canPause(now) && excess > tolerance && excess < lostBeyond)
      return this.#arrive(situation, this.#aim, excess);
    if (Math.abs(excess) <= (this.#triesLeft-- > 0 ? tolerance : lostBeyond)) return this.#arrive(situation, error);
    if (trims !== 'rate' || Math.abs(error) > PULSE.maxError) return this.#seek(situation);
    // A second pulse is small and exact. What is read after it is more likely a new output's misjudgement.
    this.#triesLeft = Math.min(this.#triesLeft, 1);
    // A hidden tab's timers are slow, and a pulse must not be over before the next step can end it.
    const seconds = Math.max(PULSE.seconds, Math.abs(error) / PULSE.maxRate, 2 * (now - this.#ranAt));
    this.#phase = { name: 'pulsing', until: now + seconds, rate: 1 - error / seconds };
    return { play: true, audible: false, rate: this.#phase.rate, wakeIn: seconds };
  }

  /** Begins to follow with this error, after a pause of `seconds` if any are given. */
  #arrive(situation: FollowerInput, error: number, seconds?: number): PlayerOrders {
    const { now } = situation;
    const pausedUntil = seconds === undefined ? Number.NEGATIVE_INFINITY : now + seconds - PAUSE.usuallyLate;
    if (seconds !== undefined) this.#errors.clear();
    this.#drift.arrived(now);
    this.#phase = { name: 'following', error, pausedUntil };
    return this.#follow(situation, this.#phase);
  }

  #follow(situation: FollowerInput, phase: Phase & { name: 'following' }): PlayerOrders {
    const { now, reading } = situation;
    const { trims, settle, measure, lostBeyond, interval } = this.#method;
    const sincePause = now - phase.pausedUntil;
    if (sincePause < 0) return { play: false, audible: true, rate: 1, wakeIn: -sincePause };
    const carryOn = { play: true, audible: true, rate: 1, wakeIn: interval.following };
    if (sincePause < settle) return carryOn;
    if (!reading.flowing) return this.#stall(situation);
    if (trims === 'rate') this.#steered += (rateFor(phase.error) - 1) * (now - this.#ranAt);
    if (Math.abs(this.#note(situation)) > 1) return this.#join(situation);
    if (sincePause < settle + 2 * measure.joining) return carryOn;

    if (this.#errors.isDue(now)) {
      const read = this.#errors.estimate(now, measure.following);
      const unexplained = trims === 'rate' ? this.#settling.correct(situation.local, read) : read;
      phase.error = unexplained + this.#explained(situation);
    }
    if (Math.abs(phase.error) > lostBeyond) return this.#join(situation);
    this.#extraDelay.buffered(Math.min(reading.bufferedTo, reading.latest) - reading.position, now);
    return trims === 'rate'
      ? { ...carryOn, rate: rateFor(phase.error) }
      : (this.#correct(situation, phase.error) ?? carryOn);
  }

  #correct(situation: FollowerInput, error: number): PlayerOrders | undefined {
    const { now, quietAt } = situation;
    const aim = this.#drift.aim(now, error, quietAt !== undefined && Math.abs(now - this.trailing - quietAt) < 0.3);
    if (aim === undefined) return undefined;
    return error > aim && this.#canPause(now)
      ? this.#arrive(situation, aim, error - aim)
      : this.#join(situation, 1, aim);
  }

  /** In a hidden tab, whose timers are slow, a pause would last too long. */
  #canPause(now: number): boolean {
    const { trims, interval } = this.#method;
    const isFirstStep = this.#phase.name === 'resting';
    return trims === 'pause' && (isFirstStep || now - this.#ranAt < interval.following + PAUSE.maxLate);
  }

  #stall(situation: FollowerInput): PlayerOrders {
    if (situation.online) this.#extraDelay.stalled(situation.now);
    return this.#join(situation);
  }

  /** The part of the error that is our own doing. It is kept out of the readings, and so takes effect at once. */
  #explained({ now, local }: FollowerInput): number {
    return this.#steered + local - now;
  }

  #note(situation: FollowerInput): number {
    const { now, reading } = situation;
    const error = reading.position + this.#method.stale - now - this.#offset;
    this.#errors.add(now, error - this.#explained(situation));
    return error;
  }
}
