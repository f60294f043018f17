import { addInto, SAMPLE_RATE } from '../audio/pcm.ts';
import type { Cancel, Clock } from '../base/clock.ts';
import { Background } from './background.ts';
import type { Music } from './deck.ts';
import { Desk } from './desk.ts';
import { BLOCK_SAMPLES, Encoder, type EncoderOptions } from './encoder.ts';
import { EASED, Fader } from './fader.ts';
import type { Monitors } from './monitors.ts';

const BLOCK_SECONDS = BLOCK_SAMPLES / SAMPLE_RATE;
/** Timers count in whole milliseconds, and so can fire this much early. */
const TIMER_SLACK_SECONDS = 0.002;
const FADE_IN_SECONDS = 2;
export const FADE_OUT_SECONDS = 1.5;
/** A gap in speech this long is a pause, not a consonant. */
const PAUSE_SECONDS = 0.6;
/** A mixer that is behind mixes at most this many blocks in a tick, which leaves the music time to be read ahead. */
const MAX_BLOCKS_AT_ONCE = 16;
const MAX_BACKLOG_SECONDS = 10;
/**
 * A block that is later than this gets no voice: speech that has only just arrived does not belong that far in the
 * past.
 */
const LATE_SECONDS = 0.75;
/**
 * A gap this long between ticks means that this process stalled. What was said meanwhile is still in its sockets, so
 * the mixer waits for it briefly.
 */
const STALL_SECONDS = 0.06;
const WAIT_FOR_MUSIC_SECONDS = 1;
const WAIT_FOR_LAST_FRAME_SECONDS = 3;

export interface MixerOptions extends Pick<EncoderOptions, 'ffmpeg' | 'clock' | 'log'> {
  /** The renditions of the sound, each made by an ffmpeg of its own. */
  outputs: readonly Pick<EncoderOptions, 'bitrate' | 'onFrame'>[];
  /** The server time of the first sample. It may be in the past; the mixer then catches up. */
  startsAt: number;
  music: Music | null;
  monitors?: Monitors;
}

/**
 * Writes the sum of the buses to the encoders on the clock, with silence for whatever is missing. It waits for no
 * source, but after a stall of its own it catches up no faster than the voices come in.
 */
export class Mixer {
  readonly desk: Desk;
  readonly #clock: Clock;
  readonly #startsAt: number;
  readonly #createdAt: number;
  readonly #monitors: Monitors | undefined;
  readonly #background: Background;
  readonly #encoders: Encoder[];
  readonly #master = new Fader(EASED, 0);
  #stopTicking: Cancel;
  #blocks = 0;
  #tickedAt: number;
  #stalledUntil = Number.NEGATIVE_INFINITY;
  #pausedAt: number | undefined;
  /** The server time at which the last fade begins. */
  #fadeFrom = Number.POSITIVE_INFINITY;
  #ending: { at: number; done: () => void } | undefined;

  constructor(options: MixerOptions) {
    this.#clock = options.clock;
    this.#startsAt = options.startsAt;
    this.#createdAt = options.clock.now();
    this.#tickedAt = this.#createdAt;
    this.#background = new Background(options.music, options.log);
    this.desk = new Desk(this.#background);
    this.#monitors = options.monitors;
    this.#encoders = options.outputs.map((output) => new Encoder({ ...options, ...output }));
    this.#master.moveTo(1, FADE_IN_SECONDS);
    this.#stopTicking = this.#scheduleTick();
  }

  /** The server time of the latest sample that lies in a pause of the voice. */
  get pausedAt(): number | undefined {
    return this.#pausedAt;
  }

  changeMusic(music: Music | null): void {
    this.#background.change(music);
  }

  /** Resolves once the fade has left the encoder. The mixer still has to be closed. */
  fadeOut(afterSeconds = 0): Promise<void> {
    this.#fadeFrom = this.mixedTo + afterSeconds;
    return new Promise((done) => {
      this.#ending = { at: this.#clock.now() + afterSeconds + FADE_OUT_SECONDS + 2 * BLOCK_SECONDS, done };
    });
  }

  async close(): Promise<void> {
    this.#stopTicking();
    this.#ending?.done();
    await Promise.all([...this.#encoders.map((encoder) => encoder.close()), this.#background.close()]);
  }

  /** The server time of the next sample to be mixed. */
  get mixedTo(): number {
    return this.#startsAt + this.#blocks * BLOCK_SECONDS;
  }

  get #backlog(): number {
    return Math.max(...this.#encoders.map(({ backlog }) => backlog));
  }

  /**
   * Ticks fall just after each block is due. A repeating timer would drift, and leave a block waiting for up to its
   * length.
   */
  #scheduleTick(): Cancel {
    const intoBlock = (this.#clock.now() - this.#startsAt) % BLOCK_SECONDS;
    return this.#clock.after(BLOCK_SECONDS - intoBlock + TIMER_SLACK_SECONDS, () => this.#tick());
  }

  #tick(): void {
    this.#stopTicking = this.#scheduleTick();
    const now = this.#clock.now();
    if (now - this.#tickedAt > STALL_SECONDS) this.#stalledUntil = now;
    this.#tickedAt = now;
    if (this.#background.loading && now < this.#createdAt + WAIT_FOR_MUSIC_SECONDS) return;
    for (let count = 0; count < MAX_BLOCKS_AT_ONCE; count++) {
      if (this.mixedTo > now || this.#backlog > MAX_BACKLOG_SECONDS) break;
      const behind = now - this.mixedTo;
      const hasTime = behind < LATE_SECONDS - 2 * BLOCK_SECONDS;
      if (hasTime && now < this.#stalledUntil + LATE_SECONDS && this.desk.isRunningDry(BLOCK_SAMPLES)) break;
      this.#mixBlock(behind);
    }
    if (!this.#ending) return;
    const encodedTo = this.mixedTo - this.#backlog;
    if (encodedTo >= this.#ending.at || now > this.#ending.at + WAIT_FOR_LAST_FRAME_SECONDS) this.#ending.done();
  }

  #mixBlock(behind: number): void {
    const late = behind > LATE_SECONDS;
    this.desk.hasSinger = this.#monitors?.hasTimed ?? false;
    const stems = this.desk.read(BLOCK_SAMPLES, late ? undefined : { at: this.mixedTo, behind });
    const { voice, guests, music } = stems;
    if (this.desk.quietSeconds > PAUSE_SECONDS && !this.desk.cued) this.#pausedAt = this.mixedTo - PAUSE_SECONDS / 2;
    if (this.mixedTo >= this.#fadeFrom) this.#master.moveTo(0, FADE_OUT_SECONDS);
    this.#master.apply(voice, music, ...guests.values());
    // The monitors are the room's, and after an end the next broadcast may have them.
    if (!late && !this.#ending) this.#monitors?.feed(stems);
    for (const speaker of [voice, ...guests.values()]) addInto(music, speaker);
    for (const encoder of this.#encoders) encoder.write(music);
    this.#blocks++;
  }
}
