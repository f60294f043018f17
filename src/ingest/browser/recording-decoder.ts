import { type Pcm, pcmReader } from '../../audio/pcm.ts';
import type { Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import { RateLimit } from '../../base/rate-limit.ts';
import { OPENING_BYTES } from '../../contract/microphone-socket.ts';
import { NO_PROBING, rawFormat } from '../../ffmpeg/formats.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../../ffmpeg/process.ts';
import { type BrowserFormat, recordingHeaderOf, rejoinRecording } from './containers.ts';

/** Twice the longest backlog of music. */
const MAX_UNDECODED_BYTES = 1 << 20;
/** An ffmpeg is frozen once it has been given this many pieces, over this long, without giving any sound. */
const FROZEN = { pieces: 10, seconds: 5 };
const END_WITHIN_SECONDS = 5;

export interface RecordingDecoderOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  format: BrowserFormat;
  /** The recording's first bytes, if what is written will be from its middle. */
  opening?: Buffer;
  onSound(pcm: Pcm): void;
  onUndecodable(): void;
}

/**
 * Decodes one recording. An ffmpeg that dies or freezes is replaced, and the new one is given what it had not answered.
 */
export class RecordingDecoder {
  readonly #options: RecordingDecoderOptions;
  readonly #restarts = new RateLimit(0.1, 2);
  #process: FfmpegProcess | undefined;
  #opening: Buffer;
  /** Whether `#unanswered` begins with the recording's first byte. */
  #isAtStart: boolean;
  #unanswered: Buffer[] = [];
  #unansweredBytes = 0;
  #askedAt = 0;
  #isOver = false;

  constructor(options: RecordingDecoderOptions) {
    this.#options = options;
    this.#opening = options.opening ?? Buffer.alloc(0);
    this.#isAtStart = !options.opening;
  }

  write(piece: Buffer): void {
    if (this.#isOver) return;
    const now = this.#options.clock.now();
    if (!this.#options.opening && this.#opening.length < OPENING_BYTES) {
      this.#opening = Buffer.concat([this.#opening, piece]);
    }
    // The wait is timed from the piece that makes it suspect, so that an outage of the link does not count towards it.
    if (this.#unanswered.push(piece) <= FROZEN.pieces) this.#askedAt = now;
    this.#unansweredBytes += piece.length;
    if (Math.max(this.#unansweredBytes, this.#process?.stdin.writableLength ?? 0) > MAX_UNDECODED_BYTES) this.#giveUp();
    else if (now > this.#askedAt + FROZEN.seconds) this.#replace('It gave no sound.');
    else if (this.#process) this.#process.stdin.write(piece);
    else this.#start();
  }

  /** Resolves once all that was written has been passed on as sound. */
  async end(): Promise<void> {
    this.#isOver = true;
    const process = this.#process;
    if (!process) return;
    const cancel = this.#options.clock.after(END_WITHIN_SECONDS, () => process.kill());
    process.stdin.end();
    await process.exited;
    cancel();
  }

  async close(): Promise<void> {
    this.#isOver = true;
    await this.#process?.close();
  }

  #start(): void {
    const { ffmpeg, format, onSound } = this.#options;
    const waiting = Buffer.concat(this.#unanswered);
    const bytes = this.#isAtStart ? waiting : rejoinRecording(format, waiting);
    if (!bytes) return;
    const input = [...NO_PROBING, '-f', format, '-i', 'pipe:0'];
    const output = ['-vn', '-filter_threads', '1', ...rawFormat(), '-flush_packets', '1', 'pipe:1'];
    const process = startFfmpeg(ffmpeg, [...input, ...output]);
    this.#process = process;
    const read = pcmReader({ inPlace: true });
    process.stdout.on('data', (sound: Buffer) => {
      this.#isAtStart = false;
      this.#unanswered = [];
      this.#unansweredBytes = 0;
      onSound(read(sound));
    });
    void process.exited.then(({ log }) => process === this.#process && !this.#isOver && this.#replace(log));
    if (!this.#isAtStart) process.stdin.write(recordingHeaderOf(format, this.#opening));
    process.stdin.write(bytes);
  }

  #replace(cause: string): void {
    const { clock, log } = this.#options;
    log.warn({ cause }, 'a microphone’s decoder failed');
    if (!this.#restarts.allows(clock.now())) {
      this.#giveUp();
      return;
    }
    void this.#process?.close();
    this.#process = undefined;
    this.#askedAt = clock.now();
    this.#start();
  }

  #giveUp(): void {
    void this.close();
    this.#options.onUndecodable();
  }
}
