import Flv, { type Packet } from 'node-media-server/src/protocol/flv.js';
import type { Log } from '../base/log.ts';
import { unknownInput } from '../ffmpeg/formats.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';
import { AUDIO_TAG, bodyOf, VIDEO_TAG } from './flv.ts';
import type { SourceSink } from './source.ts';

/**
 * How much of the stream ffmpeg reads to learn what it holds. With no key frame in that much, the picture's size is
 * unknown, and it cannot be copied.
 */
const PROBE_SECONDS = 1.5;
const MAX_KEPT_BYTES = 64 << 20;
/** A picture is handed over this long before its sound. */
const LEAD_SECONDS = 1;
/** Changes of the sound's timestamps below this are only rounding, and following them would make the picture judder. */
const SLACK_SECONDS = 0.02;
/** The sound comes along, at a byte a sample, only to show which timestamp belongs to which second of it. */
const RULER_RATE = 11_025;
const RULER = ['-map', '0:a:0', '-c:a', 'pcm_u8', '-ar', String(RULER_RATE), '-ac', '1'];
/** Tried in turn. FLV carries H.264 as it is; HEVC, VP8 and the like have to be encoded again. */
const CODINGS = [
  ['-c:v', 'copy'],
  [
    ...['-vsync', 'vfr', '-vf', "scale=-2:'min(720,trunc(ih/2)*2)'", '-pix_fmt', 'yuv420p', '-c:v', 'libx264'],
    ...['-preset', 'ultrafast', '-tune', 'zerolatency', '-crf', '18', '-g', '60'],
  ],
];

type Show = NonNullable<SourceSink['picture']>;
type Shown = Parameters<Show>[0];

/**
 * Takes the picture out of a stream, in a process of its own so that the sound neither waits for it nor fails with it.
 * A picture's time is the count of seconds of sound before it.
 */
export class PictureTap {
  readonly #options: { ffmpeg: Ffmpeg; log: Log };
  /**
   * The stream from its start, kept in case ffmpeg has to be started again with another coding. Undefined once it will
   * not be.
   */
  #head: Buffer[] | undefined = [];
  #headBytes = 0;
  #waiting: Shown[] = [];
  #waitingBytes = 0;
  #process: FfmpegProcess | undefined;
  #show: Show | undefined;
  #soundSeconds = 0;
  /** The timestamp of the sound's start, which moves on when some sound is lost. */
  #origin: number | undefined;

  constructor(options: { ffmpeg: Ffmpeg; log: Log }) {
    this.#options = options;
  }

  /** Starts taking the picture out, for `show`. Without one, no ffmpeg is started. */
  showTo(show: Show | undefined): void {
    this.#show = show;
    if (show && this.#head) this.#start(0);
    else this.#head = undefined;
  }

  write(bytes: Buffer): void {
    this.#process?.stdin.write(bytes);
    this.#head?.push(bytes);
    this.#headBytes += bytes.length;
    if (this.#headBytes > MAX_KEPT_BYTES) this.#head = undefined;
    if (this.#process && this.#process.stdin.writableLength + this.#waitingBytes > MAX_KEPT_BYTES) {
      this.#options.log.warn({}, 'a publisher’s picture fell too far behind and was given up');
      void this.close();
    }
  }

  /** Hands over the pictures that are due, now that this many seconds of sound have been passed on. */
  reach(seconds: number): void {
    for (let next = this.#waiting[0]; next && next.time < seconds + LEAD_SECONDS; next = this.#waiting[0]) {
      this.#waiting.shift();
      this.#waitingBytes -= next.body.length;
      this.#show?.(next);
    }
  }

  async close(): Promise<void> {
    this.#head = undefined;
    this.#waiting = [];
    this.#waitingBytes = 0;
    await this.#process?.close();
    this.#process = undefined;
  }

  #start(attempt: number): void {
    const { ffmpeg, log } = this.#options;
    const picture = ['-map', '0:V:0', ...(CODINGS[attempt] ?? [])];
    const args = [...unknownInput(PROBE_SECONDS), ...picture, ...RULER, '-flush_packets', '1', '-f', 'flv', 'pipe:1'];
    const process = startFfmpeg(ffmpeg, args, { priority: 'video' });
    this.#process = process;
    const parser = new Flv();
    parser.onPacketCallback = (packet) => this.#onPacket(packet);
    process.stdout.on('data', (bytes: Buffer) => parser.parserData(bytes));
    for (const bytes of this.#head ?? []) process.stdin.write(bytes);
    void process.exited.then(({ outcome, log: cause }) => {
      this.#process = undefined;
      const failed = outcome === 'failed' && !cause.includes('matches no streams');
      if (failed && this.#head && attempt + 1 < CODINGS.length) return this.#start(attempt + 1);
      this.#head = undefined;
      if (failed) log.warn({ cause }, 'a publisher’s picture could not be read');
    });
  }

  #onPacket(packet: Packet): void {
    const time = packet.dts / 1000;
    if (packet.codec_type === AUDIO_TAG) {
      const origin = time - this.#soundSeconds;
      if (this.#origin === undefined || Math.abs(origin - this.#origin) > SLACK_SECONDS) this.#origin = origin;
      this.#soundSeconds += (packet.size - 1) / RULER_RATE;
      this.#head = undefined;
    } else if (packet.codec_type === VIDEO_TAG) {
      this.#waiting.push({ time: time - (this.#origin ?? time), body: bodyOf(packet) });
      this.#waitingBytes += packet.size;
    }
  }
}
