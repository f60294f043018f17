import Flv, { type Packet } from 'node-media-server/src/protocol/flv.js';
import type { Log } from '../base/log.ts';
import { AUDIO_TAG, VIDEO_TAG } from '../ffmpeg/flv-tags.ts';
import { unknownInput } from '../ffmpeg/formats.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';
import { bodyOf } from './flv.ts';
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
/** A longer gap in the sound's timestamps is a mute, through which the picture went on. */
const MUTE_SECONDS = 1;
const MAX_WAITING_MUTES = 100;
/**
 * By itself, ffmpeg would close up a gap of over 10 s in the sound of an MPEG-TS, and hold the picture back that long
 * while it waited for sound.
 */
const THROUGH_MUTES = { input: ['-dts_delta_threshold', '36000'], output: ['-max_interleave_delta', '400000'] };
/** The sound comes along, at a byte a sample, only to show which timestamp belongs to which second of it. */
const TIMING_SOUND_RATE = 11_025;
const TIMING_SOUND = ['-map', '0:a:0', '-c:a', 'pcm_u8', '-ar', String(TIMING_SOUND_RATE), '-ac', '1'];
/** Tried in turn. FLV carries H.264 as it is; HEVC, VP8 and the like have to be encoded again. */
const CODINGS = [
  ['-c:v', 'copy'],
  [
    // For FLV, ffmpeg keeps each frame's own time unasked. No option that says so is known to every version.
    ...['-vf', "scale=-2:'min(720,trunc(ih/2)*2)'", '-pix_fmt', 'yuv420p', '-c:v', 'libx264'],
    ...['-preset', 'ultrafast', '-tune', 'zerolatency', '-crf', '18', '-g', '60'],
  ],
];

type Show = NonNullable<SourceSink['picture']>;
type Shown = Parameters<Show>[0];

/**
 * Takes the picture out of a stream, in a process of its own so that the sound neither waits for it nor fails with it.
 * A picture's time is the count of seconds of sound and of mutes before it.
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
  /** Pictures that came before any sound, with their own timestamps. */
  #early: Shown[] = [];
  /** A picture's time less its seconds of sound: for the latest read, and for the sound that is being passed on. */
  readonly #shift: { read: number; passed: number };
  readonly #mutes: { afterSeconds: number; shift: number }[] = [];

  /** `startsAt` is the time of the stream's first sound. */
  constructor(options: { ffmpeg: Ffmpeg; log: Log }, startsAt: number) {
    this.#shift = { read: startsAt, passed: startsAt };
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

  /** The time of the picture that goes with the sound this many seconds in. It must be asked in rising order. */
  timeOf(seconds: number): number {
    for (let next = this.#mutes[0]; next && next.afterSeconds < seconds; next = this.#mutes[0]) {
      this.#shift.passed = next.shift;
      this.#mutes.shift();
    }
    return seconds + this.#shift.passed;
  }

  /** Hands over every picture so far, for when there is no sound to wait for. */
  showAll(): void {
    this.reach(Number.POSITIVE_INFINITY);
  }

  /** Hands over the pictures that are due, now that the sound has been passed on up to this time. */
  reach(time: number): void {
    for (let next = this.#waiting[0]; next && next.time < time + LEAD_SECONDS; next = this.#waiting[0]) {
      this.#waiting.shift();
      this.#waitingBytes -= next.body.length;
      this.#show?.(next);
    }
  }

  async close(): Promise<void> {
    this.#head = undefined;
    this.#waiting = [];
    this.#early = [];
    this.#waitingBytes = 0;
    await this.#process?.close();
    this.#process = undefined;
  }

  #start(attempt: number): void {
    const { ffmpeg, log } = this.#options;
    const picture = ['-map', '0:V:0', ...(CODINGS[attempt] ?? [])];
    const output = [...picture, ...TIMING_SOUND, ...THROUGH_MUTES.output, '-flush_packets', '1', '-f', 'flv', 'pipe:1'];
    const args = [...THROUGH_MUTES.input, ...unknownInput(PROBE_SECONDS), ...output];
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
      if (this.#origin !== undefined && origin - this.#origin > MUTE_SECONDS) {
        this.#shift.read += origin - this.#origin;
        this.#mutes.push({ afterSeconds: this.#soundSeconds, shift: this.#shift.read });
        if (this.#mutes.length > MAX_WAITING_MUTES) this.#mutes.shift();
      }
      if (this.#origin === undefined || Math.abs(origin - this.#origin) > SLACK_SECONDS) this.#origin = origin;
      this.#soundSeconds += (packet.size - 1) / TIMING_SOUND_RATE;
      this.#head = undefined;
    } else if (packet.codec_type === VIDEO_TAG) {
      this.#early.push({ time, body: bodyOf(packet) });
      this.#waitingBytes += packet.size;
    }
    if (this.#origin === undefined) return;
    for (const { time, body } of this.#early.splice(0)) {
      this.#waiting.push({ time: Math.max(0, time - this.#origin + this.#shift.read), body });
    }
  }
}
