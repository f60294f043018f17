import { FRAME_SAMPLES, FRAME_SECONDS, withHeader } from '../../audio/aac.ts';
import { SAMPLE_RATE } from '../../audio/pcm.ts';
import type { Log } from '../../base/log.ts';
import { PendingWork } from '../../base/pending-work.ts';
import { NO_PROBING } from '../../ffmpeg/formats.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../../ffmpeg/process.ts';

export const MP3_BITRATE = 128_000;
const MP3_FRAME_SAMPLES = 1152;
/** At this bitrate and sample rate no frame needs a padding byte, so every frame has this length. */
const MP3_FRAME_BYTES = (MP3_FRAME_SAMPLES * MP3_BITRATE) / 8 / SAMPLE_RATE;

const ARGUMENTS = [
  ...[...NO_PROBING, '-f', 'aac', '-i', 'pipe:0', '-filter_threads', '1'],
  // Without the bit reservoir no frame depends on the one before, so a listener or a new encoder can begin at any.
  ...['-c:a', 'libmp3lame', '-b:a', String(MP3_BITRATE), '-reservoir', '0'],
  ...['-write_xing', '0', '-id3v2_version', '0', '-flush_packets', '1', '-f', 'mp3', 'pipe:1'],
];

/**
 * With more frames than this waiting for their output, ffmpeg may be frozen. A healthy one holds back about a quarter
 * as many.
 */
const OVERDUE_FRAMES = 0.6 / FRAME_SECONDS;
const MAX_WAITING_FRAMES = 20 / FRAME_SECONDS;
/**
 * How long an overdue ffmpeg may give nothing before it is replaced. It is counted in calls of `read` and not in time,
 * so that a pause of this whole process is not blamed on ffmpeg.
 */
const PATIENCE = { running: 15, starting: 50 };
/** After this many ffmpegs in a row have given no output, the encoder gives up. */
const TRIES = 3;

/** Whole frames that share a title. */
export interface TitledFrames {
  title: string;
  bytes: Buffer;
}

/**
 * Turns AAC into MP3. Input is kept until it has come out: that carries each title over to its own sound, and lets the
 * replacement for a dead or frozen ffmpeg take up where that one stopped.
 */
export class Mp3Encoder {
  readonly #ffmpeg: Ffmpeg;
  readonly #log: Log;
  readonly #waiting: TitledFrames[] = [];
  #process: FfmpegProcess | undefined;
  readonly #closing = new PendingWork();
  #output: Buffer = Buffer.alloc(0);
  /** Samples of the first waiting frame that have come out. */
  #samplesOut = 0;
  #readsLeft = 0;
  #startsWithoutOutput = 0;

  constructor({ ffmpeg, log }: { ffmpeg: Ffmpeg; log: Log }) {
    this.#ffmpeg = ffmpeg;
    this.#log = log;
  }

  get hasGivenUp(): boolean {
    return !this.#process && this.#startsWithoutOutput >= TRIES;
  }

  /** One AAC frame, as MP4 stores it. */
  write(frame: Buffer, title: string): void {
    if (this.#waiting.length >= MAX_WAITING_FRAMES) return;
    const bytes = withHeader(frame);
    this.#waiting.push({ title, bytes });
    this.#process?.stdin.write(bytes);
  }

  /** The MP3 made since the last call. Call it ten times a second, as it also looks after the process. */
  read(): TitledFrames[] {
    const pieces = this.#take();
    if (this.#process && this.#waiting.length > OVERDUE_FRAMES && this.#readsLeft-- <= 0) this.#lose('it froze');
    if (!this.#process && !this.hasGivenUp) this.#start();
    return pieces;
  }

  async close(): Promise<void> {
    this.#stop();
    await this.#closing.settled();
  }

  #take(): TitledFrames[] {
    const pieces: TitledFrames[] = [];
    let title = this.#waiting[0]?.title ?? '';
    let [start, end] = [0, 0];
    const cut = (): void => {
      if (end > start) pieces.push({ title, bytes: this.#output.subarray(start, end) });
      start = end;
    };
    for (; end + MP3_FRAME_BYTES <= this.#output.length; end += MP3_FRAME_BYTES) {
      const next = this.#waiting[0]?.title ?? title;
      if (next !== title) cut();
      title = next;
      this.#samplesOut += MP3_FRAME_SAMPLES;
      this.#waiting.splice(0, Math.floor(this.#samplesOut / FRAME_SAMPLES));
      this.#samplesOut %= FRAME_SAMPLES;
    }
    cut();
    this.#output = this.#output.subarray(end);
    return pieces;
  }

  #start(): void {
    const process = startFfmpeg(this.#ffmpeg, ARGUMENTS);
    this.#process = process;
    this.#output = Buffer.alloc(0);
    this.#samplesOut = 0;
    this.#readsLeft = PATIENCE.starting;
    this.#startsWithoutOutput++;
    process.stdout.on('data', (bytes: Buffer) => {
      if (process !== this.#process) return;
      this.#output = Buffer.concat([this.#output, bytes]);
      this.#readsLeft = PATIENCE.running;
      this.#startsWithoutOutput = 0;
    });
    void process.exited.then(({ log }) => process === this.#process && this.#lose(log));
    for (const { bytes } of this.#waiting) process.stdin.write(bytes);
  }

  #lose(cause: string): void {
    this.#log.warn({ cause }, 'the MP3 encoder failed');
    this.#stop();
  }

  #stop(): void {
    this.#closing.add(this.#process?.close());
    this.#process = undefined;
  }
}
