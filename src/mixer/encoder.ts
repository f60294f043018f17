import { type AacFrame, FRAME_SAMPLES, FRAME_SECONDS, frameReader } from '../audio/aac.ts';
import { bytesOf, CHANNELS, fromDecibels, type Pcm, SAMPLE_RATE } from '../audio/pcm.ts';
import type { Cancel, Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import { aacOutput, NO_PROBING } from '../ffmpeg/formats.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';

const BLOCK_FRAMES = 2;
/** Sound goes in by blocks of this many samples. */
export const BLOCK_SAMPLES = BLOCK_FRAMES * FRAME_SAMPLES;

/** A replacement starts this far back, so that its limiter and its transform are in the state of the one before. */
const REPLAYED_FRAMES = 4;
/** With a backlog longer than this, ffmpeg may be frozen. A healthy one holds back about a third as much. */
const OVERDUE_SECONDS = 0.3;
const CHECK_SECONDS = 0.2;
/**
 * How long an overdue ffmpeg may give nothing before it is replaced. It is counted in checks and not in time, so that a
 * pause of this whole process is not blamed on ffmpeg.
 */
const PATIENCE_CHECKS = { running: 3, starting: 25 };

/** Well under -1 dBFS, because AAC puts back some of the peaks that the limiter takes off. */
const CEILING = fromDecibels(-4);

/**
 * ffmpeg reads raw sound in packets whose length it takes from the sample rate. From version 7 on, a packet at 48 kHz
 * is two blocks long, so every other block would wait for the next. At this rate every version reads a block as it
 * comes, and `asetrate` then puts the label right without touching the samples.
 */
const DECLARED_RATE = 32_000;

function encoderArguments(bitrate: number): string[] {
  const input = [...NO_PROBING, '-f', 'f32le', '-ar', String(DECLARED_RATE), '-ac', String(CHANNELS), '-i', 'pipe:0'];
  const filters = `asetrate=${SAMPLE_RATE},alimiter=limit=${CEILING.toFixed(3)}:release=80:level=0`;
  return [...input, '-filter_threads', '1', '-af', filters, '-flush_packets', '1', ...aacOutput(bitrate)];
}

export interface EncoderOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  bitrate: number;
  onFrame(frame: AacFrame): void;
}

/**
 * Keeps alive one ffmpeg that limits and encodes the mix. It remembers the input until the output has come, so a
 * replacement for a dead or frozen process takes up at the very frame where that one stopped.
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

  /** Takes `BLOCK_SAMPLES` of the mix. They are kept, not copied, so the caller must not change them afterwards. */
  write(mix: Pcm): void {
    const block = bytesOf(mix);
    this.#blocks.push(block);
    this.#process?.stdin.write(block);
  }

  async close(): Promise<void> {
    this.#stopChecking();
    await this.#stop();
  }

  #start(): void {
    const process = startFfmpeg(this.#options.ffmpeg, encoderArguments(this.#options.bitrate));
    this.#process = process;
    this.#checksLeft = PATIENCE_CHECKS.starting;
    const read = frameReader();
    let repeated = 1 + this.#framesOut - this.#framesForgotten;
    process.stdout.on('data', (bytes: Buffer) => {
      if (process !== this.#process) return;
      this.#checksLeft = PATIENCE_CHECKS.running;
      for (const frame of read(bytes)) if (repeated-- <= 0) this.#deliver(frame);
    });
    void process.exited.then(({ log }) => {
      if (process !== this.#process) return;
      this.#options.log.warn({ cause: log }, "the mixer's ffmpeg died and is being replaced");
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
    if (this.#framesOut - this.#framesForgotten >= REPLAYED_FRAMES + BLOCK_FRAMES) {
      this.#blocks.shift();
      this.#framesForgotten += BLOCK_FRAMES;
    }
    this.#options.onFrame(frame);
  }

  #check(): void {
    if (this.#process) {
      if (this.backlog < OVERDUE_SECONDS || this.#checksLeft-- > 0) return;
      this.#options.log.warn({}, "the mixer's ffmpeg froze and is being replaced");
      void this.#stop();
    }
    this.#start();
  }
}
