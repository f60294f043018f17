import { clamp } from '../../base/math.ts';
import { nextAfter, positionOn, type Timeline, timelineAt } from '../protocol/timeline.ts';
import { DriftCorrection } from './drift-correction.ts';
import { ErrorMeter } from './error-meter.ts';
import type { Joined, StepInput } from './joiner.ts';
import { Joiner } from './joiner.ts';
import type { SyncMethod } from './methods.ts';
import type { FollowerInput, PlayerOrders, PlayerReading } from './player-io.ts';
import { PRE_ROLL_SECONDS } from './player-io.ts';
import { ExtraDelay } from './trailing/extra-delay.ts';
import { LatePlay } from './trailing/late-play.ts';
import { isShortDelay } from './trailing/short-delay.ts';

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

/** Any further behind than this, catching up would take too long, and the listener rejoins the others. */
const MAX_LATE_SECONDS = 30;
/** A timeline that began this soon before a listener was waiting for it still counts as waited for. */
const JUST_BEGUN_SECONDS = 3;
/** A late start begins this far before the first sound, so that the fade-in takes nothing from it. */
const RUN_UP_SECONDS = 0.3;
/** A weak link takes about this long to get ahead. Until then a stall is part of a late start, even in a song. */
const OPENING_SECONDS = 10;
/** Sound that runs out this near to a stop in the plan has ended, not stalled. */
const NEAR_STOP_SECONDS = 1;

type Phase =
  | { name: 'resting'; at?: number }
  | { name: 'joining' }
  | { name: 'following'; error: number; pausedUntil: number }
  | { name: 'late'; play: LatePlay };

/** Whether a listener who has been there since this server time was waiting for the timeline to begin. */
export const isWaitedFor = ({ at }: Timeline, since = Number.POSITIVE_INFINITY): boolean =>
  at > since - JUST_BEGUN_SECONDS;
const isSameOffset = (one: number, other: number): boolean => Math.abs(one - other) < 0.005;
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
  #minTrailing = 0;
  #delay: number | undefined;
  /** How far speech had been heard, in step. */
  #place: number | undefined;
  /** The listener came to a pause late, so what follows it may have begun without them. */
  #isOwedNext = false;
  /** The timeline that was last run, as its position minus its time, and whether any of it has been heard. */
  #current = { offset: Number.NaN, isHeard: false };

  constructor(method: SyncMethod) {
    this.#method = method;
    this.#meter = new ErrorMeter(method);
    this.#joiner = new Joiner(method, this.#meter, (now) => this.#stalled(now));
  }

  /** Seconds by which the sound is ahead of where it should be; undefined while it is not following. */
  get error(): number | undefined {
    return this.#phase.name === 'following' ? this.#phase.error : undefined;
  }

  /** Seconds behind the room. */
  get trailing(): number {
    return this.#phase.name === 'late' ? Math.max(0, this.#phase.play.seconds) : this.#wantedTrailing;
  }

  /** Whether it has taken a delay of its own, because it could not keep up with the room. */
  get hasOwnDelay(): boolean {
    return this.#extraDelay.seconds > 0;
  }

  /** How much of `trailing` the listener could skip, by `rejoin`. */
  get skippable(): number {
    return Math.max(0, this.trailing - this.#minTrailing);
  }

  /** Whether sound is playing that the others have already heard, with no sound skipped. */
  get isPlayingLate(): boolean {
    return this.#phase.name === 'late' && this.#phase.play.isFlowing;
  }

  /** Whether the sound has stopped for want of data, and will carry on from there. */
  get isStalled(): boolean {
    return this.#phase.name === 'late' && !this.#phase.play.isFlowing;
  }

  /** The position that this listener has heard to, if nothing after it may be skipped. */
  get place(): number | undefined {
    return this.#phase.name === 'late' ? this.#phase.play.heardTo : this.#place;
  }

  /**
   * For when the player has been loaded afresh, and is to carry on from `place`. What was learned of it and of the link
   * is kept.
   */
  restart(place: number | undefined = this.place): void {
    this.#place = place;
    if (this.#phase.name === 'late') this.#phase.play.restart();
    else this.#phase = { name: 'resting' };
  }

  /** Skips to where the others are, or as near as this player can get. */
  rejoin(): void {
    this.#extraDelay.clear();
    this.#place = undefined;
    this.#isOwedNext = false;
    this.#current.isHeard = true;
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
    this.#minTrailing = input.minTrailing ?? 0;
    this.#delay = input.delay;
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

  get #wantedTrailing(): number {
    return Math.max(this.#extraDelay.seconds, this.#minTrailing);
  }

  #stalled(now: number): void {
    this.#extraDelay.stalled(now, this.#wantedTrailing, this.#delay);
  }

  /** Waits where the next pre-roll will begin, so that the sound is fetched by then. */
  #rest(reading: PlayerReading, at: number): PlayerOrders {
    const moved = this.#phase.name !== 'resting' || this.#phase.at !== at;
    this.#isOwedNext ||= this.#phase.name === 'late' && this.#phase.play.hasSpoken;
    this.#place = undefined;
    this.#phase = { name: 'resting', at };
    const seek = moved && Math.abs(reading.position - at) > PRE_ROLL_SECONDS + 1 ? at : undefined;
    return { play: false, audible: false, rate: 1, seek, wakeIn: 0.1 };
  }

  #withTiming(input: FollowerInput): StepInput {
    const { trims, interval } = this.#method;
    const sinceLastStep = input.now - this.#ranAt;
    const arePrompt = this.#phase.name === 'resting' || sinceLastStep < interval.following + PAUSE.maxLate;
    const isAtShortDelay = isShortDelay(input.delay) && this.#wantedTrailing === 0;
    return { ...input, sinceLastStep, canPause: trims === 'pause' && arePrompt, isAtShortDelay };
  }

  #run(input: StepInput, timeline: Timeline): PlayerOrders {
    const { now, reading } = input;
    const beyondReach = positionOn(timeline, now) - reading.latest;
    if (beyondReach > this.trailing && input.online) this.#extraDelay.raiseTo(Math.ceil(beyondReach + 1), now);

    const roomOffset = timeline.position - timeline.at;
    const isNew = !isSameOffset(roomOffset, this.#current.offset);
    if (isNew) this.#current = { offset: roomOffset, isHeard: false };
    const offset = roomOffset - this.#wantedTrailing;
    const moved = !isSameOffset(offset, this.#meter.offset);
    this.#meter.offset = offset;
    const phase = this.#phase;
    if (phase.name === 'late') {
      // The host has changed the room's delay. If the others are now behind this listener, joining them skips nothing.
      const isAhead = isNew && phase.play.heardTo > now + offset;
      return isAhead ? this.#join(input) : this.#playLate(input, phase.play);
    }
    if (phase.name === 'following') {
      this.#current.isHeard = true;
      this.#isOwedNext &&= now - this.trailing < timeline.at;
      this.#place = input.isSpeech ? reading.position : undefined;
      const isOpening = isWaitedFor(timeline, input.waitingSince) && now < timeline.at + OPENING_SECONDS;
      if (isOpening && !reading.flowing) return this.#beginLate(input, reading.position);
      if (!moved) return this.#follow(input, phase);
      return input.isSpeech && !isNew ? this.#beginLate(input, reading.position) : this.#join(input);
    }
    if (this.#place !== undefined) return this.#beginLate(input, this.#place);
    if (this.#hasMissedStart(input, timeline)) {
      return this.#beginLate(input, Math.max(timeline.position - RUN_UP_SECONDS, reading.earliest));
    }
    if (moved || phase.name === 'resting') return this.#join(input);
    const result = this.#joiner.step(input);
    return 'play' in result ? result : this.#beginFollowing(input, result);
  }

  /** Whether a timeline that the listener was waiting for has begun before they could hear it. */
  #hasMissedStart({ now, waitingSince, isSpeech }: StepInput, timeline: Timeline): boolean {
    const isOwed = isWaitedFor(timeline, waitingSince) || (this.#isOwedNext && isSpeech === true);
    return !this.#current.isHeard && isOwed && now - this.trailing > timeline.at - RUN_UP_SECONDS;
  }

  /** Whether the sound has stopped because there is no more of it. */
  #hasRunOut({ plan, reading }: StepInput): boolean {
    const time = reading.position - this.#current.offset;
    const stop = plan[plan.length - 1];
    return !reading.flowing && stop?.rate === 0 && stop.at < time + NEAR_STOP_SECONDS;
  }

  #beginLate(input: StepInput, position: number): PlayerOrders {
    const seconds = input.now + this.#current.offset - position;
    const play = new LatePlay(this.#method, { position, seconds }, (now) => this.#stalled(now));
    this.#current.isHeard = true;
    this.#isOwedNext = false;
    this.#place = undefined;
    this.#phase = { name: 'late', play };
    return this.#playLate(input, play);
  }

  #playLate(input: StepInput, play: LatePlay): PlayerOrders {
    const { now, reading, isSpeech } = input;
    if (play.isFlowing && this.#hasRunOut(input)) return this.#join(input);
    const wanted = this.#wantedTrailing;
    const orders = play.step(input, now + this.#current.offset, wanted);
    if (input.isAtShortDelay && this.#wantedTrailing > wanted) return this.#fallBack(input);
    if (play.seconds > MAX_LATE_SECONDS || (play.hasSpoken && !isSpeech)) return this.#join(input);
    if (orders) return orders;
    // The player has been moved by an amount that is not known exactly, as by a seek, and has to settle as after a pause.
    this.#meter.clear();
    this.#meter.noteSeek(input.local);
    this.#drift.arrived(now);
    this.#phase = { name: 'following', error: reading.position - now - this.#meter.offset, pausedUntil: now };
    return this.#follow(input, this.#phase);
  }

  #join(input: StepInput, tries?: number, aim?: number): PlayerOrders {
    this.#place = undefined;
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
    if (!reading.flowing) return this.#afterStall(input);
    if (trims === 'rate') this.#meter.noteSteering((rateFor(phase.error) - 1) * input.sinceLastStep);
    if (Math.abs(this.#meter.add(input)) > 1) return this.#recover(input);
    if (sincePause < settle + 2 * measure.joining) return carryOn;
    phase.error = this.#meter.whileFollowing(input) ?? phase.error;
    if (Math.abs(phase.error) > lostBeyond) return this.#recover(input);
    this.#extraDelay.buffered(Math.min(reading.bufferedTo, reading.latest) - reading.position, now, input.delay);
    if (trims === 'rate') return { ...carryOn, rate: rateFor(phase.error) };
    return this.#correctDrift(input, phase.error) ?? carryOn;
  }

  #afterStall(input: StepInput): PlayerOrders {
    if (!input.online || this.#hasRunOut(input)) return this.#recover(input);
    this.#stalled(input.now);
    return input.isAtShortDelay ? this.#fallBack(input) : this.#recover(input);
  }

  /**
   * Goes straight to the delay that it has just taken, so the last few seconds are heard twice. Slowing down to get
   * there would take most of a minute, and stall again and again on the way.
   */
  #fallBack(input: StepInput): PlayerOrders {
    const { now, reading } = input;
    const place = now + this.#current.offset - this.#wantedTrailing;
    return this.#recover(input, clamp(place, reading.earliest, reading.position));
  }

  /** For a player that has lost its place. Joining is quicker, but is done unheard, and so would skip words. */
  #recover(input: StepInput, from: number = input.reading.position): PlayerOrders {
    const { now, reading, isSpeech } = input;
    const isFarAhead = reading.position - now - this.#meter.offset > 1;
    return isSpeech && !isFarAhead && !this.#hasRunOut(input) ? this.#beginLate(input, from) : this.#join(input);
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
