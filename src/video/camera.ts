import type { Log } from '../base/log.ts';
import { PendingWork } from '../base/pending-work.ts';
import type { LoadShedder } from './load-shedder.ts';
import { FRAME_RATE, GOP_FRAMES } from './rendition.ts';
import { Transcoder, type TranscoderOptions } from './transcoder.ts';
import { VideoRetimer } from './video-retimer.ts';

/**
 * With no packet for this long, the transcoder is stopped, as it would waste its time on filling the gap with repeated
 * frames.
 */
const AWAY_SECONDS = 1.5;
/**
 * How long a new transcoder may take over its first frame. It waits for the start of a GOP, and may have a long one to
 * decode first.
 */
const FIRST_FRAME_SECONDS = GOP_FRAMES / FRAME_RATE + 4;
const FROZEN_SECONDS = GOP_FRAMES / FRAME_RATE + 1;
/** Being late for this long is overload, not a hiccup. */
const OVERLOAD_SECONDS = 5;
const MAX_UNREAD_BYTES = 48 << 20;
const RETRY_SECONDS = { first: 0.5, hopeless: 30 };
const TRIES = 2;

export interface CameraOptions extends Pick<TranscoderOptions, 'ffmpeg' | 'renditions' | 'onFrame'> {
  log: Log;
  shedder: LoadShedder;
}

interface Running {
  transcoder: Transcoder;
  reached: number | undefined;
  movedAt: number;
  punctualAt: number;
}

/** One publisher's picture. It keeps a transcoder running, and replaces one that dies, freezes or falls behind. */
export class Camera {
  readonly retimer: VideoRetimer = new VideoRetimer();
  readonly #options: CameraOptions;
  #running: Running | undefined;
  readonly #closing = new PendingWork();
  /** Transcoders in a row that gave no frame at all. */
  #failures = 0;
  #retryAt = 0;

  constructor(options: CameraOptions) {
    this.#options = options;
  }

  /** Whether frames can be expected. */
  get rolling(): boolean {
    return this.#running !== undefined;
  }

  get warning(): string | undefined {
    if (this.#failures < TRIES) return undefined;
    const advice = 'Set the encoder to H.264. The sound is not affected.';
    return `This server’s ffmpeg cannot decode the picture, which is sent as ${this.retimer.codec}. ${advice}`;
  }

  /** `now` is broadcast time, and a frame is of no use once it is `deadline` seconds late. */
  tick(now: number, deadline: number): void {
    const { packets, changed } = this.retimer.release(now);
    const away = now - this.retimer.releasedTo > AWAY_SECONDS;
    if (changed) this.#failures = 0;
    if (changed || away || this.#options.shedder.recover(now)) this.#stop();
    if (this.#running) {
      for (const packet of packets) this.#running.transcoder.write(packet);
      this.#supervise(this.#running, now, deadline);
    } else if (!away && (changed || now >= this.#retryAt)) {
      this.#start(now);
    }
  }

  async close(): Promise<void> {
    this.#stop();
    await this.#closing.settled();
  }

  #start(now: number): void {
    const { stride } = this.#options.shedder;
    const { replay } = this.retimer;
    if (stride === undefined || replay.length === 0) return;
    const transcoder = new Transcoder({ ...this.#options, stride, from: now });
    for (const packet of replay) transcoder.write(packet);
    this.#running = { transcoder, reached: undefined, movedAt: now, punctualAt: now };
  }

  #stop(): void {
    this.#closing.add(this.#running?.transcoder.close());
    this.#running = undefined;
  }

  #supervise(running: Running, now: number, deadline: number): void {
    const { log, shedder } = this.#options;
    const { reached, exit, unread } = running.transcoder;
    if (reached !== running.reached) Object.assign(running, { reached, movedAt: now });
    if (reached !== undefined) this.#failures = 0;
    // Lateness is measured against the last packet that the transcoder was given, so that a publisher's slow link is
    // not blamed on this machine.
    if (reached === undefined || Math.min(now, this.retimer.releasedTo) - reached < deadline) running.punctualAt = now;

    if (exit || now - running.movedAt > (reached === undefined ? FIRST_FRAME_SECONDS : FROZEN_SECONDS)) {
      log.warn({ cause: exit?.log ?? 'it gave no frames' }, 'the video transcoder failed and is being replaced');
      if (reached === undefined) this.#failures++;
      this.#retryAt = now + (this.warning ? RETRY_SECONDS.hopeless : RETRY_SECONDS.first);
      this.#stop();
    } else if (now - running.punctualAt > OVERLOAD_SECONDS || unread > MAX_UNREAD_BYTES) {
      shedder.shed(now);
      log.warn({ stride: shedder.stride }, 'the video is falling behind, so less of it is encoded');
      this.#stop();
    }
  }
}
