import { type Pcm, pcmReader } from '../audio/pcm.ts';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import { NO_PROBING, rawFormat } from '../ffmpeg/formats.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';

const RETRY_SECONDS = 0.5;
const MAX_UNREAD_BYTES = 1 << 20;
/** A decoder that has taken this many packets, over this long, and given nothing is frozen. */
const FROZEN = { packets: 10, runningSeconds: 1, startingSeconds: 5 };

export interface DecoderOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  /** ffmpeg's name for the container. */
  format: string;
  /** What a decoder must read before any packet. */
  header: Buffer;
  onSound(pcm: Pcm): void;
  /**
   * Called when its ffmpeg dies or freezes. Give it for a container that cannot be decoded from the middle, where a
   * replacement would be of no use.
   */
  onLost?(): void;
}

interface Running {
  process: FfmpegProcess;
  answered: boolean;
  unanswered: number;
  /** When the oldest unanswered packet was written. */
  askedAt: number;
}

/** Decodes one source's packets as they come. Its ffmpeg is disposable: the next packet replaces a dead one. */
export class Decoder {
  readonly #options: DecoderOptions;
  #running: Running | undefined;
  #startedAt = Number.NEGATIVE_INFINITY;

  constructor(options: DecoderOptions) {
    this.#options = options;
  }

  write(packet: Buffer): void {
    const now = this.#options.clock.now();
    if (this.#running && this.#isStuck(this.#running, now)) {
      this.#options.log.warn({}, 'a publisher’s decoder is stuck and is being replaced');
      void this.close();
      this.#options.onLost?.();
      if (this.#options.onLost) return;
    }
    if (!this.#running && now >= this.#startedAt + RETRY_SECONDS) this.#start(now);
    if (!this.#running) return;
    if (this.#running.unanswered++ === 0) this.#running.askedAt = now;
    this.#running.process.stdin.write(packet);
  }

  async close(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    await running?.process.close();
  }

  #isStuck({ process, answered, unanswered, askedAt }: Running, now: number): boolean {
    const patience = answered ? FROZEN.runningSeconds : FROZEN.startingSeconds;
    return process.stdin.writableLength > MAX_UNREAD_BYTES || (unanswered > FROZEN.packets && now > askedAt + patience);
  }

  #start(now: number): void {
    const { ffmpeg, log, format, header, onSound } = this.#options;
    const input = [...NO_PROBING, '-f', format, '-i', 'pipe:0'];
    const output = ['-vn', '-filter_threads', '1', ...rawFormat(), '-flush_packets', '1', 'pipe:1'];
    const process = startFfmpeg(ffmpeg, [...input, ...output]);
    const running: Running = { process, answered: false, unanswered: 0, askedAt: now };
    this.#running = running;
    this.#startedAt = now;
    const read = pcmReader();
    process.stdout.on('data', (bytes: Buffer) => {
      running.answered = true;
      running.unanswered = 0;
      onSound(read(bytes));
    });
    void process.exited.then((exit) => {
      if (running !== this.#running) return;
      log.warn({ cause: exit.log }, 'a publisher’s decoder died and is being replaced');
      this.#running = undefined;
      this.#options.onLost?.();
    });
    process.stdin.write(header);
  }
}
