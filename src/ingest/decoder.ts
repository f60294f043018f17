import type { Pcm } from '../audio/pcm.ts';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import { downmixReader, EVERY_CHANNEL_OUTPUT } from '../ffmpeg/downmix.ts';
import { NO_PROBING } from '../ffmpeg/formats.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';

const RETRY_SECONDS = 0.5;
/** Room for the burst after the longest stall, even of uncompressed sound. */
const MAX_UNREAD_BYTES = 16 << 20;
/** A longer wait between two packets is the sender's stall, and is not counted against the decoder. */
const STALL_SECONDS = 0.5;
const FINISH_WITHIN_SECONDS = 5;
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
  /** Something that the host should know of the sound, for `SourceSink.notice`. */
  onNotice?(text: string): void;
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
  /** Has had its last packet, and is giving the rest of its sound. */
  #finishing: FfmpegProcess | undefined;
  #startedAt = Number.NEGATIVE_INFINITY;
  #writtenAt = 0;

  constructor(options: DecoderOptions) {
    this.#options = options;
  }

  write(packet: Buffer): void {
    const now = this.#options.clock.now();
    if (this.#running && now - this.#writtenAt > STALL_SECONDS) this.#running.askedAt += now - this.#writtenAt;
    this.#writtenAt = now;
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

  /** Resolves once all that was written has been given to `onSound`, and ffmpeg is gone. `close` cuts it short. */
  async finish(): Promise<void> {
    const process = this.#running?.process ?? this.#finishing;
    if (!process) return;
    this.#running = undefined;
    this.#finishing = process;
    const cancel = this.#options.clock.after(FINISH_WITHIN_SECONDS, () => void process.close());
    process.stdin.end();
    await process.exited;
    cancel();
  }

  /** Stops at once, and discards what has not been decoded. */
  async close(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    await Promise.all([running?.process.close(), this.#finishing?.close()]);
  }

  #isStuck({ process, answered, unanswered, askedAt }: Running, now: number): boolean {
    const patience = answered ? FROZEN.runningSeconds : FROZEN.startingSeconds;
    return process.stdin.writableLength > MAX_UNREAD_BYTES || (unanswered > FROZEN.packets && now > askedAt + patience);
  }

  #start(now: number): void {
    const { ffmpeg, log, format, header, onSound, onNotice } = this.#options;
    const input = [...NO_PROBING, '-f', format, '-i', 'pipe:0'];
    const process = startFfmpeg(ffmpeg, [...input, '-vn', ...EVERY_CHANNEL_OUTPUT]);
    const running: Running = { process, answered: false, unanswered: 0, askedAt: now };
    this.#running = running;
    this.#startedAt = now;
    const read = downmixReader(onNotice);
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
