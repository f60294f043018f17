import { Backoff } from '../../base/backoff.ts';
import type { Cancel } from '../../base/clock.ts';
import { EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { LiveStream } from '../../hls/live/stream.ts';
import type { Slate } from '../../video/slate.ts';
import { type Destination, withoutSecrets } from './destination.ts';
import { FlvFeed } from './flv-feed.ts';
import { RtmpPush, type RtmpPushOptions } from './rtmp-push.ts';

const RETRY_SECONDS = { first: 1, max: 30 };
/** A connection that lasted this long was a good one, and the waits begin again from the shortest. */
const STEADY_SECONDS = 30;
const UNFORESEEN = 'Something went wrong. The server’s log has the cause.';

export type RestreamState = 'off' | 'waiting' | 'connecting' | 'live' | 'retrying';

export interface RestreamOptions extends Pick<RtmpPushOptions, 'ffmpeg' | 'clock' | 'allows'> {
  log: Log;
  /** The picture for a stream that has none, if one can be made. */
  slate(): Promise<Slate | undefined>;
}

/** Keeps one destination supplied with whichever stream it is told to follow. */
export class Restream {
  readonly destination: Readonly<Destination>;
  readonly #options: RestreamOptions;
  readonly #backoff = new Backoff(RETRY_SECONDS);
  #stream: LiveStream | undefined;
  #push: RtmpPush | undefined;
  /**
   * Each attempt waits for the one before to end, because a streaming service lets in only one publisher for each key.
   */
  #attempts: Promise<void>;
  #cancelRetry: Cancel | undefined;
  #reason: string | undefined;

  /** It does not connect until `after` has resolved. */
  constructor(destination: Destination, options: RestreamOptions, after: Promise<void> = Promise.resolve()) {
    this.destination = destination;
    this.#options = options;
    this.#attempts = after;
  }

  get state(): RestreamState {
    if (!this.destination.enabled) return 'off';
    if (!this.#stream) return 'waiting';
    if (this.#push?.live) return 'live';
    return this.#backoff.failures > 0 ? 'retrying' : 'connecting';
  }

  /** Why the last attempt failed, in words for the host. It outlasts the broadcast, and goes with the next success. */
  get reason(): string | undefined {
    return this.#reason;
  }

  /**
   * Switches to another stream, or to none. A stream that is already being sent is first sent to its end, so that its
   * fade-out is heard.
   */
  follow(stream: LiveStream | undefined): void {
    if (stream === this.#stream || !this.destination.enabled) return;
    this.#stream = stream;
    this.#backoff.reset();
    this.#cancelRetry?.();
    if (!this.#push?.live) void this.#push?.close();
    if (stream) this.#queue(stream);
  }

  async close(): Promise<void> {
    this.follow(undefined);
    await Promise.all([this.#push?.close(), this.#attempts]);
  }

  #queue(stream: LiveStream): void {
    const from = this.#options.clock.now();
    this.#attempts = this.#attempts.then(() => this.#attempt(stream, from));
  }

  async #attempt(stream: LiveStream, from: number): Promise<void> {
    const { clock, log } = this.#options;
    const slate = stream === this.#stream && stream.pictures.length === 0 ? await this.#options.slate() : undefined;
    if (stream !== this.#stream) return;
    const onLive = (): void => {
      this.#reason = undefined;
      log.info({}, 'a restream began');
    };
    const feed = new FlvFeed(stream, from, slate);
    this.#push = new RtmpPush({ ...this.#options, target: this.destination, feed, onLive });
    const fault = await this.#push.ended;
    this.#push = undefined;
    if (stream !== this.#stream) return;
    if (clock.now() - from > STEADY_SECONDS) this.#backoff.reset();
    this.#note(fault);
    this.#cancelRetry = clock.after(this.#backoff.next(), () => this.#queue(stream));
  }

  #note(fault: unknown): void {
    const foreseen = fault instanceof EvensongError;
    this.#reason = foreseen ? fault.message : UNFORESEEN;
    const cause = foreseen ? fault.cause : withoutSecrets(messageOf(fault), this.destination);
    this.#options.log.warn({ reason: this.#reason, cause }, 'a restream failed and will be tried again');
  }
}
