import { type Pcm, SAMPLE_RATE, silence } from '../audio/pcm.ts';
import type { Cancel, Clock } from '../base/clock.ts';
import { Background } from './background.ts';
import type { Music } from './deck.ts';
import { BLOCK_SAMPLES, Encoder, type EncoderOptions } from './encoder.ts';
import { EASED, Fader } from './fader.ts';
import { Voice } from './voice.ts';

const BLOCK_SECONDS = BLOCK_SAMPLES / SAMPLE_RATE;
const FADE_IN_SECONDS = 2;
export const FADE_OUT_SECONDS = 1.5;
/** The hold is longer than a pause between sentences, so the music does not pump. */
const DUCKING = { gain: 0.25, downSeconds: 0.3, holdSeconds: 2.2, upSeconds: 1.8 };
/** A gap in speech this long is a pause, not a consonant. */
const PAUSE_SECONDS = 0.6;
/** Catching up goes in steps, which leaves the music time to be read ahead. */
const MOST_BLOCKS_AT_ONCE = 16;
const MOST_BACKLOG_SECONDS = 10;
/** A block this late is being caught up on, and the voice that has just arrived does not belong in it. */
const LATE_SECONDS = 0.75;
const WAIT_FOR_MUSIC_SECONDS = 1;
const WAIT_FOR_LAST_FRAME_SECONDS = 3;

export interface MixerOptions extends EncoderOptions {
  /** The server time of the first sample. It may be in the past; the mixer then catches up. */
  startsAt: number;
  music: Music | null;
}

/** Writes every bus to the encoder on the clock, with silence for whatever is missing. It waits for no source. */
export class Mixer {
  readonly #clock: Clock;
  readonly #startsAt: number;
  readonly #createdAt: number;
  readonly #voice = new Voice();
  readonly #background: Background;
  readonly #encoder: Encoder;
  readonly #ducking = new Fader((travel) => DUCKING.gain ** EASED(1 - travel), 1);
  readonly #master = new Fader(EASED, 0);
  readonly #stopTicking: Cancel;
  #blocks = 0;
  #pausedAt: number | undefined;
  #ending: { at: number; done: () => void } | undefined;

  constructor(options: MixerOptions) {
    this.#clock = options.clock;
    this.#startsAt = options.startsAt;
    this.#createdAt = options.clock.now();
    this.#background = new Background(options.music, options.log);
    this.#encoder = new Encoder(options);
    this.#master.moveTo(1, FADE_IN_SECONDS);
    this.#stopTicking = options.clock.every(BLOCK_SECONDS, () => this.#tick());
  }

  /** The server time of the latest sample that lies in a pause of the voice. */
  get pausedAt(): number | undefined {
    return this.#pausedAt;
  }

  hear(voice: Pcm): void {
    this.#voice.push(voice);
  }

  changeMusic(music: Music | null): void {
    this.#background.change(music);
  }

  /** Resolves once the fade has left the encoder. The mixer still has to be closed. */
  fadeOut(): Promise<void> {
    this.#master.moveTo(0, FADE_OUT_SECONDS);
    return new Promise((done) => {
      this.#ending = { at: this.#clock.now() + FADE_OUT_SECONDS + 2 * BLOCK_SECONDS, done };
    });
  }

  async close(): Promise<void> {
    this.#stopTicking();
    this.#ending?.done();
    await Promise.all([this.#encoder.close(), this.#background.close()]);
  }

  /** The server time of the next sample to be mixed. */
  get #mixedTo(): number {
    return this.#startsAt + this.#blocks * BLOCK_SECONDS;
  }

  #tick(): void {
    const now = this.#clock.now();
    if (this.#background.loading && now < this.#createdAt + WAIT_FOR_MUSIC_SECONDS) return;
    for (let count = 0; count < MOST_BLOCKS_AT_ONCE; count++) {
      if (this.#mixedTo > now || this.#encoder.backlog > MOST_BACKLOG_SECONDS) break;
      this.#mixBlock(now - this.#mixedTo > LATE_SECONDS);
    }
    if (!this.#ending) return;
    const encodedTo = this.#mixedTo - this.#encoder.backlog;
    if (encodedTo >= this.#ending.at || now > this.#ending.at + WAIT_FOR_LAST_FRAME_SECONDS) this.#ending.done();
  }

  #mixBlock(late: boolean): void {
    const voice = late ? silence(BLOCK_SAMPLES) : this.#voice.read(BLOCK_SAMPLES);
    const background = this.#background.read(BLOCK_SAMPLES);
    const { quietSeconds } = this.#voice;
    if (quietSeconds > PAUSE_SECONDS) this.#pausedAt = this.#mixedTo - PAUSE_SECONDS / 2;
    if (quietSeconds < DUCKING.holdSeconds) this.#ducking.moveTo(0, DUCKING.downSeconds);
    else this.#ducking.moveTo(1, DUCKING.upSeconds);
    this.#ducking.apply(background);
    this.#master.apply(voice, background);
    this.#encoder.write({ voice, background });
    this.#blocks++;
  }
}
