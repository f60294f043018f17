import type { Readable } from 'node:stream';
import { pcmReader, SAMPLE_RATE, sampleCount } from '../audio/pcm.ts';
import type { Cancel, Clock } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { RateLimit } from '../base/rate-limit.ts';
import { wait } from '../base/wait.ts';
import { rawFormat, unknownInput } from '../ffmpeg/formats.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';
import { Pacer } from './pacer.ts';
import { PictureTap } from './picture-tap.ts';
import type { Source, SourceSink } from './source.ts';

const SILENT_FOR_SECONDS = 20;
const PROBE_SECONDS = 0.7;

const NO_SOUND = 'The stream has no sound in it. Switch on its microphone or its audio track.';
const UNREADABLE = 'The stream cannot be decoded. Send MP3, AAC, Ogg, FLAC, WAV, WebM, FLV or MPEG-TS.';
const STALLED = `No sound has arrived for ${SILENT_FOR_SECONDS} seconds. Check the sender and its connection.`;

export interface StreamSourceOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  description: string;
  admit(source: Source): SourceSink;
}

/**
 * A publisher that sends one container, of any streamable format. Its sound is passed on no faster than it is played,
 * and the sender is held back meanwhile: so segments, Ogg pages and whole files all reach the mixer evenly.
 */
export class StreamSource implements Source {
  readonly description: string;
  lastHeardAt: number;
  bytes = 0;
  readonly #options: StreamSourceOptions;
  readonly #picture: PictureTap;
  readonly #stop = new AbortController();
  readonly #titles = new RateLimit(0.1, 3);
  #stopWatching: Cancel | undefined;
  #decoder: FfmpegProcess | undefined;
  #sink: SourceSink | undefined;
  #title = '';
  #fault: EvensongError | undefined;
  #closed: Promise<void> | undefined;

  constructor(options: StreamSourceOptions) {
    this.description = options.description;
    this.lastHeardAt = options.clock.now();
    this.#options = options;
    this.#picture = new PictureTap(options);
  }

  /** Whether a room has admitted it, and it is still open. */
  get onAir(): boolean {
    return this.#sink !== undefined && !this.#closed;
  }

  /**
   * Asks the room to admit it, and throws if that is refused. Unless it is called earlier, this happens at the first
   * sound.
   */
  enter(): SourceSink {
    if (this.#sink) return this.#sink;
    this.#sink = this.#options.admit(this);
    this.#sink.title?.(this.#title);
    this.#picture.showTo(this.#sink.picture);
    return this.#sink;
  }

  /**
   * Every listener is sent each title, so a flood of them is rate-limited. The latest is still passed on once a second.
   */
  setTitle(text: string): void {
    this.#title = text;
    if (this.#titles.allows(this.#options.clock.now())) this.#sink?.title?.(text);
  }

  /** Resolves once `input` has been played to its end or the source is closed. The caller closes `input`. */
  async play(input: Readable): Promise<void> {
    if (this.#closed) return;
    const { ffmpeg, clock } = this.#options;
    const output = ['-map', '0:a:0', '-filter_threads', '1', ...rawFormat(), '-flush_packets', '1', 'pipe:1'];
    const decoder = startFfmpeg(ffmpeg, [...unknownInput(PROBE_SECONDS), ...output]);
    this.#decoder = decoder;
    this.lastHeardAt = clock.now();
    this.#stopWatching = clock.every(1, () => this.#watch());
    let broken: unknown;
    input
      .on('data', (bytes: Buffer) => {
        this.bytes += bytes.length;
        this.#picture.write(bytes);
      })
      .on('error', (error) => {
        broken = error;
        decoder.stdin.end();
      })
      .pipe(decoder.stdin);
    try {
      const seconds = await this.#pace(decoder.stdout);
      const { outcome, log } = await decoder.exited;
      this.#stop.signal.throwIfAborted();
      if (broken) throw broken;
      if (outcome === 'finished' && seconds > 0) return;
      const hasNoSound = /matches no streams|does not contain any stream/.test(log);
      throw new EvensongError('unusable', hasNoSound ? NO_SOUND : UNREADABLE, { cause: log });
    } catch (error) {
      // Closing cuts the decoder's output short, which is no fault.
      if (!this.#closed || this.#fault) throw this.#fault ?? error;
    } finally {
      await this.close();
    }
  }

  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    this.#closed = Promise.all([this.#decoder?.close(), this.#picture.close()]).then(() => {});
    this.#stop.abort();
    this.#stopWatching?.();
    this.#sink?.gone();
    return this.#closed;
  }

  /** Returns how much sound there was. */
  async #pace(sound: Readable): Promise<number> {
    const { clock } = this.#options;
    const read = pcmReader();
    const pacer = new Pacer();
    for await (const bytes of sound) {
      const pcm = read(bytes);
      const at = pacer.schedule(sampleCount(pcm) / SAMPLE_RATE, clock.now());
      await wait(clock, at - clock.now(), this.#stop.signal);
      this.#stop.signal.throwIfAborted();
      this.lastHeardAt = clock.now();
      pacer.passed(this.lastHeardAt);
      this.enter().sound(pcm, pacer.seconds);
      this.#picture.reach(pacer.seconds);
    }
    return pacer.seconds;
  }

  #watch(): void {
    this.#sink?.title?.(this.#title);
    if (this.#options.clock.now() - this.lastHeardAt < SILENT_FOR_SECONDS) return;
    this.#fault = new EvensongError('unusable', STALLED);
    void this.close();
  }
}
