import { clamp } from '../../base/math.ts';
import type { ErrorMeter } from './error-meter.ts';
import type { SyncMethod } from './methods.ts';
import type { FollowerInput, PlayerOrders } from './player-io.ts';
import { PRE_ROLL_SECONDS } from './player-io.ts';

/** A pulse is a short spell at another rate, which moves the sound more exactly than a seek can. */
const PULSE = { seconds: 0.2, maxRate: 0.5, maxError: 0.35 };
/** A pause can only delay the sound, so a seek that is to be trimmed by a pause aims this far ahead. */
const SEEK_AHEAD_OF_PAUSE_SECONDS = 0.04;
const SLOW_SEEK_SECONDS = 1;
const STUCK_SEEK_SECONDS = 4;

/** The follower's input, with what it knows of its own timers. */
export interface StepInput extends FollowerInput {
  /** Seconds since the step before. */
  sinceLastStep: number;
  /** Whether this player is moved by pauses, and timers are prompt enough to end one in time. */
  canPause: boolean;
  /** Whether it is keeping up with a room whose delay is short, and has not fallen back. */
  isAtShortDelay: boolean;
}

/** The player is in step, with this much error, once it has paused for `pauseSeconds` if any are given. */
export interface Joined {
  error: number;
  pauseSeconds?: number;
}

type Phase =
  | { name: 'seeking'; since: number; to: number; ahead: number; buffered: boolean }
  | { name: 'pulsing'; until: number; rate: number }
  | { name: 'measuring'; from: number; expected?: number };

/** Brings a player into step while it is not heard: seek, measure, correct, and measure again. */
export class Joiner {
  readonly #method: SyncMethod;
  readonly #meter: ErrorMeter;
  readonly #onStall: (now: number) => void;
  #phase: Phase = { name: 'measuring', from: 0 };
  /** The error that joining is to leave. */
  #aim = 0;
  #triesLeft = 0;
  #slowSeeks = 0;
  /** How far the timeline moves on while a seek is carried out. */
  #seekCost = 0.05;

  /** `onStall` is called when the link has failed to bring the sound in time. */
  constructor(method: SyncMethod, meter: ErrorMeter, onStall: (now: number) => void) {
    this.#method = method;
    this.#meter = meter;
    this.#onStall = onStall;
  }

  /** Call `step` from then on, until it answers that the player has joined. */
  begin(input: StepInput, tries: number = this.#method.tries, aim = 0): PlayerOrders {
    this.#triesLeft = tries;
    this.#aim = aim;
    this.#slowSeeks = 0;
    return this.#seek(input);
  }

  step(input: StepInput): PlayerOrders | Joined {
    const { now } = input;
    const phase = this.#phase;
    switch (phase.name) {
      case 'seeking':
        return this.#awaitSeek(input, phase);
      case 'pulsing':
        if (now < phase.until) return { play: true, audible: false, rate: phase.rate, wakeIn: phase.until - now };
        return this.#playUnheard({ name: 'measuring', from: now + this.#method.settle });
      case 'measuring':
        return this.#measure(input, phase);
    }
  }

  #playUnheard(phase: Phase): PlayerOrders {
    if (phase !== this.#phase) this.#meter.clear();
    this.#phase = phase;
    return { play: true, audible: false, rate: 1, wakeIn: this.#method.interval.joining };
  }

  #seek({ now, reading, canPause }: StepInput): PlayerOrders {
    const ahead = this.#aim + (canPause ? SEEK_AHEAD_OF_PAUSE_SECONDS : 0);
    const to = now + this.#meter.offset + this.#seekCost + ahead;
    // Only a seek within the buffer is used to learn `#seekCost`. One that has to fetch its sound takes longer.
    const buffered = to < reading.bufferedTo && to > reading.position - PRE_ROLL_SECONDS;
    return { ...this.#playUnheard({ name: 'seeking', since: now, to, ahead, buffered }), seek: to };
  }

  #awaitSeek(input: StepInput, phase: Phase & { name: 'seeking' }): PlayerOrders {
    const { now, reading, online } = input;
    const waited = now - phase.since;
    const moving = reading.flowing && Math.abs(reading.position - phase.to) > 0.01;
    // A seek to the newest sound that takes this long has been left behind by it.
    if (!moving && waited > SLOW_SEEK_SECONDS && online && input.isAtShortDelay) this.#onStall(now);
    if (!moving && waited < STUCK_SEEK_SECONDS) return this.#playUnheard(phase);
    // The first seek has to fetch its sound. If later ones do too, the link is not catching up.
    if (waited > SLOW_SEEK_SECONDS && this.#slowSeeks++ > 0 && online) this.#onStall(now);
    if (!moving) return this.#seek(input);
    this.#meter.noteSeek(input.local);
    const expected = phase.buffered ? phase.ahead : undefined;
    return this.#playUnheard({ name: 'measuring', from: now + this.#method.settle, expected });
  }

  #measure(input: StepInput, phase: Phase & { name: 'measuring' }): PlayerOrders | Joined {
    const { now, reading, online } = input;
    if (!reading.flowing) {
      if (online) this.#onStall(now);
      return this.begin(input);
    }
    if (now < phase.from) return this.#playUnheard(phase);
    this.#meter.add(input);
    if (now < phase.from + this.#method.measure.joining) return this.#playUnheard(phase);

    const error = this.#meter.whileJoining(input);
    // Learns the cost of a seek from how far it missed. A large miss is taken in whole. A small one is partly chance,
    // so only half is.
    const miss = error - (phase.expected ?? error);
    this.#seekCost = clamp(this.#seekCost - (Math.abs(miss) > 0.03 ? 1 : 0.5) * miss, -0.2, 1);
    return this.#correct(input, error);
  }

  #correct(input: StepInput, error: number): PlayerOrders | Joined {
    const { trims, tolerance, lostBeyond } = this.#method;
    const excess = error - this.#aim;
    if (input.canPause && excess > tolerance && excess < lostBeyond) return { error: this.#aim, pauseSeconds: excess };
    if (Math.abs(excess) <= (this.#triesLeft-- > 0 ? tolerance : lostBeyond)) return { error };
    // Sound that always comes a little too late would be sought again for ever, with no stall to show for it.
    const isDueSoundMissing = input.now + this.#meter.offset > input.reading.bufferedTo;
    if (isDueSoundMissing && input.online && input.isAtShortDelay) this.#onStall(input.now);
    if (trims !== 'rate' || Math.abs(error) > PULSE.maxError) return this.#seek(input);
    // At most one more pulse is allowed. That one is small and exact, so any error read after it is more likely the
    // output's misjudged latency.
    this.#triesLeft = Math.min(this.#triesLeft, 1);
    // A hidden tab's timers are slow, and a pulse must not be over before the next step can end it.
    const seconds = Math.max(PULSE.seconds, Math.abs(error) / PULSE.maxRate, 2 * input.sinceLastStep);
    this.#phase = { name: 'pulsing', until: input.now + seconds, rate: 1 - error / seconds };
    return { play: true, audible: false, rate: this.#phase.rate, wakeIn: seconds };
  }
}
