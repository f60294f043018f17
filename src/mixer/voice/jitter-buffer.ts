import { addInto, CHANNELS, type Pcm, ramp, SAMPLE_RATE, silentPcm, slice, toSamples } from '../../audio/pcm.ts';
import { PcmQueue } from '../../audio/queue.ts';
import { SpeedControl } from './speed-control.ts';

/**
 * The seconds of sound that the buffer should hold at its emptiest. That grows on an uneven link, and shrinks again on
 * a calm one.
 */
const RESERVE = { min: 0.18, max: 1, step: 0.15 };
const UNEVEN_WITHIN_SECONDS = 30;
/**
 * The reserve grows only after more gaps in a row than this. One or two are a mishap, and no reason to delay all that
 * follows.
 */
const FORGIVEN_GAPS = 2;
const CALM_AFTER_SECONDS = 120;
/**
 * The most that the queue holds. It holds less before playing starts, which leaves room for what arrives until the
 * backlog can be skipped without a click.
 */
const CAPACITY = { waiting: toSamples(4), playing: toSamples(5) };
/** The emptiest moment is taken over this long, which allows for publishers that send in bursts. */
const WINDOW = toSamples(1);
/**
 * Surplus sound beyond these is skipped at once. The bound is tight just after a start. Later it is only for a surplus
 * that playing faster would take minutes to work off.
 */
const EXCESS_SECONDS = { atStart: 0.04, later: 0.11 };
/**
 * The length of a fade. This much is always left in the queue, so that there is something to fade out with if it runs
 * dry.
 */
const FADE = toSamples(0.01);

/** Reads `samples` from `input` at `speed`, starting `phase` after its second sample (Catmull-Rom). */
function resample(input: Pcm, samples: number, phase: number, speed: number): Pcm {
  const out = silentPcm(samples);
  for (let n = 0; n < samples; n++) {
    const position = phase + n * speed;
    const whole = Math.floor(position);
    const t = position - whole;
    for (let channel = 0; channel < CHANNELS; channel++) {
      const i = whole * CHANNELS + channel;
      const a = input[i] ?? 0;
      const b = input[i + CHANNELS] ?? 0;
      const c = input[i + 2 * CHANNELS] ?? 0;
      const d = input[i + 3 * CHANNELS] ?? 0;
      out[n * CHANNELS + channel] = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
    }
  }
  return out;
}

/**
 * Turns sound that arrives unevenly, on the publisher's clock, into sound that is read evenly on ours. It follows a
 * fast or slow publisher by resampling, which also puts the pitch right. Its only clock is the count of samples read.
 */
export class JitterBuffer {
  readonly #queue = new PcmQueue();
  readonly #speedControl = new SpeedControl();
  #reserve: number = RESERVE.min;
  /** Samples read since the queue stopped being empty; sound starts once they, and the queue, make up the reserve. */
  #waited = 0;
  /** Samples played since the last gap; absent during one. */
  #played: number | undefined;
  #window = { read: 0, emptiest: Number.POSITIVE_INFINITY };
  #sinceGap = Number.POSITIVE_INFINITY;
  #gapsInARow = 0;
  #excess = 0;
  #phase = 0;

  /** Seconds of sound waiting. */
  get seconds(): number {
    return this.#queue.length / SAMPLE_RATE;
  }

  /** Whether it has lately run dry. */
  get uneven(): boolean {
    return this.#sinceGap < UNEVEN_WITHIN_SECONDS;
  }

  isRunningDry(samples: number): boolean {
    return this.#played !== undefined && this.#queue.length < samples * this.#speedControl.speed + FADE;
  }

  push(pcm: Pcm): void {
    this.#queue.push(pcm);
    this.#queue.drop(Math.max(0, this.#queue.length - CAPACITY[this.#played === undefined ? 'waiting' : 'playing']));
  }

  /**
   * Always `samples` long: what is missing is silence, with a fade on either side. `behind` is the seconds that the
   * reader has to catch up.
   */
  read(samples: number, behind = 0): Pcm {
    this.#sinceGap += samples / SAMPLE_RATE;
    if (this.#played === undefined) {
      if (this.#queue.length > 0) this.#waited += samples;
      if (!this.#isFull(samples, toSamples(behind))) return silentPcm(samples);
      this.#played = 0;
      this.#window = { read: 0, emptiest: Number.POSITIVE_INFINITY };
    }
    if (this.isRunningDry(samples)) return this.#runDry(samples);

    const out = this.#excess > 0 ? this.#skip(samples) : this.#advance(samples);
    if (this.#played === 0) ramp(slice(out, 0, FADE), 0, 1);
    this.#played += samples;
    this.#steer(samples, this.#played <= 2 * WINDOW);
    return out;
  }

  /**
   * Whether playing can start. The queue must hold the reserve, plus what a mixer that is `behind` will take in
   * catching up. A sound too short for that is played anyway after a while.
   */
  #isFull(samples: number, behind: number): boolean {
    const reserve = toSamples(this.#reserve);
    const overdue = this.#waited - reserve - samples;
    return overdue >= 0 && (this.#queue.length >= reserve + behind || overdue >= WINDOW);
  }

  #advance(samples: number): Pcm {
    const end = this.#phase + samples * this.#speedControl.speed;
    const out = resample(this.#queue.peek(Math.ceil(end) + 3), samples, this.#phase, this.#speedControl.speed);
    this.#queue.drop(Math.floor(end));
    this.#phase = end % 1;
    return out;
  }

  #skip(samples: number): Pcm {
    const before = resample(this.#queue.peek(FADE + 4), FADE, this.#phase, 1);
    this.#queue.drop(this.#excess);
    this.#excess = 0;
    this.#speedControl.restart();
    const after = this.#advance(samples);
    ramp(before, 1, 0);
    ramp(slice(after, 0, FADE), 0, 1);
    addInto(after, before);
    return after;
  }

  #runDry(samples: number): Pcm {
    const left = Math.min(samples, Math.floor(this.#queue.length / this.#speedControl.speed));
    const out = this.#played === 0 ? silentPcm(samples) : this.#advance(samples);
    ramp(slice(out, 0, left), 1, 0);
    this.#queue.drop(this.#queue.length);
    this.#gapsInARow = this.uneven || this.#reserve > RESERVE.min ? this.#gapsInARow + 1 : 1;
    if (this.#gapsInARow > FORGIVEN_GAPS) this.#reserve = Math.min(RESERVE.max, this.#reserve + RESERVE.step);
    this.#sinceGap = 0;
    this.#played = undefined;
    this.#waited = 0;
    this.#excess = 0;
    this.#speedControl.restart();
    return out;
  }

  #steer(samples: number, justStarted: boolean): void {
    this.#window.read += samples;
    this.#window.emptiest = Math.min(this.#window.emptiest, this.seconds);
    if (this.#window.read < WINDOW) return;
    const error = this.#window.emptiest - this.#reserve;
    this.#window = { read: 0, emptiest: Number.POSITIVE_INFINITY };
    if (this.#sinceGap > CALM_AFTER_SECONDS) this.#reserve = Math.max(RESERVE.min, this.#reserve - 0.002);

    if (error > (justStarted ? EXCESS_SECONDS.atStart : EXCESS_SECONDS.later)) this.#excess = toSamples(error);
    else this.#speedControl.observe(error);
  }
}
