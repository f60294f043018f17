import type { Cancel, Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import { clamp } from '../base/math.ts';
import { PendingWork } from '../base/pending-work.ts';
import type { VideoPacket } from '../ffmpeg/flv-tags.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { Camera } from './camera.ts';
import { LoadShedder } from './load-shedder.ts';
import { type HeldFrame, PartCutter } from './part-cutter.ts';
import { FRAME_RATE, type Rendition } from './rendition.ts';
import type { Slates } from './slate.ts';

const TICK_SECONDS = 0.05;
/**
 * How late the camera may be for a part: what the room's delay leaves after the part itself and the players' margin.
 */
const DEADLINE = { marginSeconds: 0.82, min: 0.4, max: 1 };

export interface LiveVideoOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  /** The server time of the first frame. */
  startsAt: number;
  renditions: readonly Rendition[];
  partFrames: number;
  slates: Slates;
  delaySeconds(): number;
  onBegin(rendition: number, avcC: Buffer): void;
  onPart(rendition: number, frames: readonly HeldFrame[]): void;
  /** There will be no picture at all. */
  onFailure(): void;
}

/**
 * A broadcast's video. Parts leave on the clock whatever the camera does, because a browser whose picture starves
 * stops its sound too.
 */
export class LiveVideo {
  readonly #options: LiveVideoOptions;
  readonly #shedder = new LoadShedder();
  readonly #stopTicking: Cancel;
  #cutters: PartCutter[] = [];
  #failed = false;
  #closed = false;
  #camera: Camera | undefined;
  readonly #closing = new PendingWork();

  constructor(options: LiveVideoOptions) {
    this.#options = options;
    this.#stopTicking = options.clock.every(TICK_SECONDS, () => this.#tick());
    void this.#loadSlates();
  }

  /** What the host should know. */
  get warning(): string | undefined {
    if (this.#failed)
      return 'This server’s ffmpeg cannot make H.264 video, so there is sound only. Install a full ffmpeg.';
    return this.#camera && (this.#camera.warning ?? this.#shedder.warning);
  }

  see(packet: VideoPacket): void {
    if (this.#failed || this.#closed) return;
    const onFrame = (rendition: number, frame: HeldFrame): void => this.#cutters[rendition]?.offer(frame);
    this.#camera ??= new Camera({ ...this.#options, shedder: this.#shedder, onFrame });
    this.#camera.retimer.push(packet, this.#now);
  }

  /** The publisher's sound stamped `publisherTime` is mixed at `serverTime`. */
  keepStep(publisherTime: number, serverTime: number): void {
    this.#camera?.retimer.guide(publisherTime, serverTime - this.#options.startsAt, this.#now);
  }

  /** The publisher has gone. The next one has a clock and a codec of its own. */
  dropCamera(): void {
    this.#closing.add(this.#camera?.close());
    this.#camera = undefined;
  }

  /** Cuts the parts that reach the present, so that the picture is not shorter than the sound. */
  async close(): Promise<void> {
    this.#stopTicking();
    this.dropCamera();
    if (!this.#closed) this.#cutUpTo(this.#now, 0);
    this.#closed = true;
    await this.#closing.settled();
  }

  get #now(): number {
    return this.#options.clock.now() - this.#options.startsAt;
  }

  async #loadSlates(): Promise<void> {
    const { renditions, partFrames, slates, log, onBegin, onFailure } = this.#options;
    try {
      const made = await Promise.all(renditions.map((rendition) => slates.get(rendition)));
      for (const [index, { avcC }] of made.entries()) onBegin(index, avcC);
      this.#cutters = made.map((slate) => new PartCutter(slate, partFrames));
    } catch (error) {
      log.error({ err: error }, 'could not encode the slate, so this broadcast has no picture');
      this.#failed = true;
      this.dropCamera();
      onFailure();
    }
  }

  #tick(): void {
    const { delaySeconds, partFrames } = this.#options;
    const deadline = clamp(
      delaySeconds() - partFrames / FRAME_RATE - DEADLINE.marginSeconds,
      DEADLINE.min,
      DEADLINE.max,
    );
    this.#camera?.tick(this.#now, deadline);
    this.#cutUpTo(this.#now, this.#camera?.rolling ? deadline : 0);
  }

  #cutUpTo(now: number, patience: number): void {
    for (const [index, cutter] of this.#cutters.entries()) {
      while (now >= (cutter.slot + this.#options.partFrames) / FRAME_RATE + (cutter.worthWaiting ? patience : 0)) {
        this.#options.onPart(index, cutter.cut());
      }
    }
  }
}
