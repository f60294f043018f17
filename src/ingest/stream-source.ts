import { type Readable, Writable } from 'node:stream';
import { SAMPLE_RATE, sampleCount } from '../audio/pcm.ts';
import type { Cancel, Clock } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { RateLimit } from '../base/rate-limit.ts';
import { wait } from '../base/wait.ts';
import { MAX_BACKLOG_SECONDS } from '../contract/backlog.ts';
import { downmixReader, EVERY_CHANNEL_OUTPUT } from '../ffmpeg/downmix.ts';
import { unknownInput } from '../ffmpeg/formats.ts';
import { CONTAINER_SNIFFED_BYTES, cutterFor } from '../ffmpeg/parts/choose.ts';
import { type ContainerCutter, NEW_PART } from '../ffmpeg/parts/cutter.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';
import { Pacer } from './pacer.ts';
import { PictureTap } from './picture-tap.ts';
import type { Source, SourceSink } from './source.ts';

/** A little longer than the longest stall that the mixer can make up for. */
export const MAX_STALL_SECONDS = MAX_BACKLOG_SECONDS + 5;
/** How long a sender may take to begin, and to go on after a silence. Another can take its place meanwhile. */
const PATIENCE_SECONDS = { first: 20, later: 600 };
/** With bytes but no sound for this long, the picture goes on alone, and then the host is told. */
const MUTE_SECONDS = { picture: 1, notice: 5 };
/** A longer wait between two reads is a stall of the link, and no sign of a mute. */
const MAX_READ_GAP_SECONDS = 5;
/** How long a decoder may neither read nor give sound. */
const STUCK_SECONDS = 10;
const PROBE_SECONDS = 0.7;

const NO_SOUND = 'The stream has no sound in it. Switch on its microphone or its audio track.';
const UNREADABLE = 'The stream cannot be decoded. Send MP3, AAC, Ogg, FLAC, WAV, WebM, FLV or MPEG-TS.';
const BROKEN = 'The stream broke off. Check the sender and its connection.';
const STUCK = 'The server’s decoder for this stream stopped. Connect the sender again.';
const FLICKERING = 'The stream changes its tracks too often. Restart the sender.';
const stalledFor = (seconds: number): string =>
  `No sound has arrived for ${seconds} seconds. Check the sender and its connection.`;

export interface StreamSourceOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  description: string;
  /** How long it may send nothing once it has begun, where connecting again is better than waiting. */
  patienceSeconds?: number;
  admit(source: Source): SourceSink;
}

/** A stretch of the stream that one decoder can read: see `ContainerCutter`. */
interface Part {
  decoder: FfmpegProcess;
  picture: PictureTap;
  /** Resolves once all its sound has been passed on. */
  played: Promise<void>;
  /** Its decoder ended well, but before the part did. */
  hasEndedEarly?: boolean;
}

/**
 * A publisher that sends one container, of any streamable format. Its sound is passed on no faster than it is played,
 * and the sender is held back meanwhile: so segments, Ogg pages and whole files all reach the mixer evenly. What a
 * stall held up is passed on at once.
 */
export class StreamSource implements Source {
  readonly description: string;
  lastHeardAt: number;
  bytes = 0;
  readonly #options: StreamSourceOptions;
  readonly #stop = new AbortController();
  readonly #titles = new RateLimit(0.1, 3);
  /** Each part costs a process. */
  readonly #parts = new RateLimit(1, 20);
  #pacer = new Pacer();
  #stopWatching: Cancel | undefined;
  #part: Part | undefined;
  #sink: SourceSink | undefined;
  #title = '';
  #notice = '';
  #startedAt = 0;
  #soundedAt: number | undefined;
  /** For how long bytes have kept arriving since the last sound. */
  #soundlessSeconds = 0;
  #awaitsDecoder = false;
  /** Sound is waiting for its time, which holds the decoder back. */
  #isPacing = false;
  /** Counted in the watch's turns, so that a server that was itself held up blames no decoder. */
  #stuckSeconds = 0;
  /** Where the sound has got to, on the clock that its pictures are stamped by. */
  #endsAt = 0;
  /** What the latest decoder complained of. */
  #complaint = '';
  #fault: unknown;
  #closed: Promise<void> | undefined;

  constructor(options: StreamSourceOptions) {
    this.description = options.description;
    this.lastHeardAt = options.clock.now();
    this.#options = options;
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
    this.#part?.picture.showTo(this.#sink.picture);
    return this.#sink;
  }

  /**
   * Every listener is sent each title, so a flood of them is rate-limited. The latest is still passed on once a second.
   */
  setTitle(text: string): void {
    this.#title = text;
    if (this.#titles.allows(this.#options.clock.now())) this.#sink?.title?.(text);
  }

  /**
   * Resolves once `input` has been played to its end or the source is closed. It throws the cause if the source was
   * dropped, for the caller to log. The caller closes `input`.
   */
  async play(input: Readable): Promise<void> {
    if (this.#closed) return;
    const { clock } = this.#options;
    this.lastHeardAt = clock.now();
    this.#startedAt = this.lastHeardAt;
    this.#stopWatching = clock.every(1, () => this.#watch());
    try {
      await this.#read(input);
    } catch (error) {
      this.#drop(error);
    }
    await this.close();
    if (this.#fault) throw this.#fault;
  }

  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    this.#closed = Promise.all([this.#part?.decoder.close(), this.#part?.picture.close()]).then(() => {});
    this.#stop.abort();
    this.#stopWatching?.();
    const fault = this.#fault instanceof EvensongError ? this.#fault.message : BROKEN;
    this.#sink?.gone(this.#fault ? fault : undefined);
    return this.#closed;
  }

  /** Closing cuts the decoder's output short, so what is thrown after it is no fault. */
  #drop(fault: unknown): void {
    if (!this.#closed) this.#fault = fault;
    void this.close();
  }

  async #read(input: Readable): Promise<void> {
    let head: Buffer | undefined = Buffer.alloc(0);
    let cut: ContainerCutter | undefined;
    let broken: unknown;
    const take = async (bytes: Buffer): Promise<void> => {
      this.bytes += bytes.length;
      const now = this.#options.clock.now();
      this.#soundlessSeconds += Math.min(now - this.lastHeardAt, MAX_READ_GAP_SECONDS);
      this.lastHeardAt = now;
      const all = head ? Buffer.concat([head, bytes]) : bytes;
      if (head) {
        head = all.length < CONTAINER_SNIFFED_BYTES ? all : undefined;
        if (head) return;
        cut = cutterFor(all);
      }
      for (const piece of cut?.(all) ?? [all]) {
        if (piece === NEW_PART) await this.#endPart();
        else await this.#write(piece, cut !== undefined);
      }
    };
    await new Promise((resolve, reject) => {
      const taker = new Writable({ write: (bytes: Buffer, _, done) => void take(bytes).then(() => done(), reject) });
      this.#stop.signal.addEventListener('abort', reject);
      input.on('error', (error) => {
        broken = error;
        taker.end();
      });
      input.pipe(taker).on('finish', resolve);
    });
    if (head?.length) await this.#write(head, false);
    await this.#endPart();
    if (broken) throw broken;
    if (this.#soundedAt === undefined) throw this.#undecodable();
  }

  async #write(bytes: Buffer, mayChange: boolean): Promise<void> {
    this.#stop.signal.throwIfAborted();
    this.#part ??= this.#startPart(mayChange);
    const { decoder, picture, played } = this.#part;
    picture.write(bytes);
    if (this.#mutedSeconds() > MUTE_SECONDS.picture) picture.showAll();
    // The callback is also called if the decoder has gone.
    await this.#awaitDecoder(new Promise((resolve) => decoder.stdin.write(bytes, resolve)));
    if (!decoder.stdin.writable) await played;
  }

  async #awaitDecoder(work: Promise<unknown> | undefined): Promise<void> {
    this.#awaitsDecoder = true;
    await work;
    this.#awaitsDecoder = false;
    if (!this.#part?.hasEndedEarly) this.#stuckSeconds = 0;
  }

  #startPart(mayChange: boolean): Part {
    const { ffmpeg, clock } = this.#options;
    if (!this.#parts.allows(clock.now())) throw new EvensongError('unusable', FLICKERING);
    const decoder = startFfmpeg(ffmpeg, [...unknownInput(PROBE_SECONDS), '-map', '0:a:0', ...EVERY_CHANNEL_OUTPUT]);
    const picture = new PictureTap(this.#options, this.#endsAt);
    if (this.#sink) picture.showTo(this.#sink.picture);
    const play = async (): Promise<void> => {
      await this.#pace(decoder.stdout, picture);
      const { outcome, log } = await decoder.exited;
      this.#complaint = log;
      const hasHadAll = decoder.stdin.writableEnded;
      // A part with no sound, or with a bad end, is passed over if another may follow it.
      if (mayChange && (hasHadAll || this.#lacksSound())) return;
      if (outcome !== 'finished' || this.#soundedAt === undefined) throw this.#undecodable();
      if (mayChange) part.hasEndedEarly = true;
      else if (!hasHadAll) void this.close();
    };
    const part: Part = { decoder, picture, played: play().catch((error: unknown) => this.#drop(error)) };
    return part;
  }

  async #endPart(): Promise<void> {
    this.#part?.decoder.stdin.end();
    await this.#awaitDecoder(this.#part?.played);
    await this.#part?.picture.close();
    this.#stop.signal.throwIfAborted();
    this.#part = undefined;
    this.#stuckSeconds = 0;
    this.#notice = '';
  }

  async #pace(sound: Readable, picture: PictureTap): Promise<void> {
    const { clock } = this.#options;
    const read = downmixReader((text) => {
      this.#notice = text;
    });
    let seconds = 0;
    for await (const bytes of sound) {
      const pcm = read(bytes);
      const length = sampleCount(pcm) / SAMPLE_RATE;
      // A mute, unlike a stall, is never made up for, and must not count as time for which sound is owed.
      if (this.#soundlessSeconds > MAX_STALL_SECONDS) this.#pacer = new Pacer();
      this.#isPacing = true;
      await wait(clock, this.#pacer.schedule(length, clock.now()) - clock.now(), this.#stop.signal);
      this.#stop.signal.throwIfAborted();
      this.#isPacing = false;
      this.#soundlessSeconds = this.#stuckSeconds = 0;
      this.lastHeardAt = clock.now();
      this.#soundedAt = this.lastHeardAt;
      this.#pacer.passed(this.lastHeardAt);
      seconds += length;
      this.#endsAt = picture.timeOf(seconds);
      const sink = this.enter();
      sink.notice?.(this.#notice);
      sink.sound(pcm, this.#endsAt);
      picture.reach(this.#endsAt);
    }
  }

  #mutedSeconds(): number {
    return this.#options.clock.now() - (this.#soundedAt ?? this.#startedAt);
  }

  #lacksSound(): boolean {
    return /matches no streams|does not contain any stream/.test(this.#complaint);
  }

  #undecodable(): EvensongError {
    return new EvensongError('unusable', this.#lacksSound() ? NO_SOUND : UNREADABLE, { cause: this.#complaint });
  }

  #watch(): void {
    const { clock, patienceSeconds = PATIENCE_SECONDS.later } = this.#options;
    this.#sink?.title?.(this.#title);
    const silent = clock.now() - this.lastHeardAt;
    const muted = this.#mutedSeconds();
    const patience = this.bytes > 0 ? patienceSeconds : PATIENCE_SECONDS.first;
    if (this.#part?.hasEndedEarly || (this.#awaitsDecoder && !this.#isPacing)) this.#stuckSeconds++;
    if (this.#stuckSeconds >= STUCK_SECONDS) this.#drop(new EvensongError('unusable', STUCK));
    else if (silent >= patience) this.#drop(new EvensongError('unusable', stalledFor(patience)));
    else if (!this.#sink && muted >= MAX_STALL_SECONDS) this.#drop(new EvensongError('unusable', NO_SOUND));
    else if (muted - silent >= MUTE_SECONDS.notice) this.#sink?.notice?.(NO_SOUND);
  }
}
