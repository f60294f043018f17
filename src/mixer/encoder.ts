import { type AacFrame, FRAME_SAMPLES, FRAME_SECONDS, frameReader } from '../audio/aac.ts';
import { bytesOf } from '../audio/pcm.ts';
import type { Cancel, Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';
import { type Buses, interleaveBuses, mixerArguments } from './graph.ts';

const BLOCK_FRAMES = 2;
/** Sound goes in by blocks of this many samples. */
export const BLOCK_SAMPLES = BLOCK_FRAMES * FRAME_SAMPLES;

/** A replacement starts this far back, so that its limiter and its transform are in the state of the one before. */
const RUN_UP_FRAMES = 4;
/** With a backlog longer than this, ffmpeg may be frozen. A healthy one holds back about a third as much. */
const OVERDUE_SECONDS = 0.3;
const CHECK_SECONDS = 0.2;
/**
 * How long an overdue ffmpeg may give nothing before it is replaced. It is counted in checks and not in time, so that a
 * pause of this whole process is not blamed on ffmpeg.
 */
const PATIENCE = { running: 3, starting: 25 };

export interface EncoderOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  bitrate: number;
  onFrame(frame: AacFrame): void;
}

/**
 * Keeps one mixing ffmpeg alive. It remembers the input until the output has come, so a replacement for a dead or
 * frozen process takes up at the very frame where that one stopped.
 */
export class Encoder {
  readonly #options: EncoderOptions;
  readonly #stopChecking: Cancel;
  readonly #blocks: Buffer[] = [];
  #framesForgotten = 0;
  #framesOut = 0;
  #process: FfmpegProcess | undefined;
  #checksLeft = 0;

  constructor(options: EncoderOptions) {
    this.#options = options;
    this.#stopChecking = options.clock.every(CHECK_SECONDS, () => this.#check());
    this.#start();
  }

  /** Seconds that have gone in and not yet come out. The encoder sets no limit, so the writer must watch this. */
  get backlog(): number {
    return (this.#framesForgotten + this.#blocks.length * BLOCK_FRAMES - this.#framesOut) * FRAME_SECONDS;
  }

  write(buses: Buses): void {
    const block = bytesOf(interleaveBuses(buses));
    this.#blocks.push(block);
    this.#process?.stdin.write(block);
  }

  async close(): Promise<void> {
    this.#stopChecking();
    await this.#stop();
  }

  #start(): void {
    const process = startFfmpeg(this.#options.ffmpeg, mixerArguments(this.#options.bitrate));
    this.#process = process;
    this.#checksLeft = PATIENCE.starting;
    const read = frameReader();
    let repeated = 1 + this.#framesOut - this.#framesForgotten;
    process.stdout.on('data', (bytes: Buffer) => {
      if (process !== this.#process) return;
      this.#checksLeft = PATIENCE.running;
      for (const frame of read(bytes)) if (repeated-- <= 0) this.#deliver(frame);
    });
    void process.exited.then(({ log }) => {
      if (process !== this.#process) return;
      this.#options.log.warn({ cause: log }, 'the mixing ffmpeg died and is being replaced');
      this.#process = undefined;
      // An ffmpeg that gave new frames is replaced at once. One that never did waits for the next check, to avoid a
      // tight loop.
      if (repeated < 0) this.#start();
    });
    for (const block of this.#blocks) process.stdin.write(block);
  }

  async #stop(): Promise<void> {
    const process = this.#process;
    this.#process = undefined;
    await process?.close();
  }

  #deliver(frame: AacFrame): void {
    this.#framesOut++;
    if (this.#framesOut - this.#framesForgotten >= RUN_UP_FRAMES + BLOCK_FRAMES) {
      this.#blocks.shift();
      this.#framesForgotten += BLOCK_FRAMES;
    }
    this.#options.onFrame(frame);
  }

  #check(): void {
    if (this.#process) {
      if (this.backlog < OVERDUE_SECONDS || this.#checksLeft-- > 0) return;
      this.#options.log.warn({}, 'the mixing ffmpeg froze and is being replaced');
      void this.#stop();
    }
    this.#start();
  }
}
