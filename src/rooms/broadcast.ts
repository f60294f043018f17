import type { Cancel, Clock } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { clamp } from '../base/math.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { playlistName, SEGMENT_SECONDS } from '../hls/live-playlist.ts';
import { LiveStream } from '../hls/live-stream.ts';
import type { Source, SourceSink } from '../ingest/source.ts';
import type { Music } from '../mixer/deck.ts';
import { FADE_OUT_SECONDS, Mixer } from '../mixer/mixer.ts';
import type { BroadcastView } from '../sync/messages.ts';
import { type Plan, stoppedAt } from '../sync/timeline.ts';
import type { Sequence } from './sequence.ts';
import type { RoomSettings } from './settings.ts';

const TAKE_OVER_AFTER_SECONDS = 1;
const HOST_AWAY_AFTER_SECONDS = 3;
const UNHEARD_FOR_SECONDS = 8;
/** A broadcast starts this far in the past and catches up, so that the first listener has something to play at once. */
const HEAD_START_SECONDS = { least: SEGMENT_SECONDS + 0.3, most: 12 };
const SHORT_PARTS_BELOW_SECONDS = 2;

export interface BroadcastOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  sequence: Sequence;
  music: Music | null;
  settings(): RoomSettings;
  hasListeners(): boolean;
  /** Its view has changed. */
  onChange(): void;
  /** Its grace period is up, or no one is listening to its waiting music. */
  onAbandoned(): void;
}

/** A room being live: one mixer, its stream, and at most one publisher. */
export class Broadcast {
  readonly stream: LiveStream;
  readonly #options: BroadcastOptions;
  readonly #startsAt: number;
  readonly #mixer: Mixer;
  readonly #stopWatching: Cancel;
  #source: Source | undefined;
  /** Absent until the first publisher. `since` is a server time. */
  #host: { on: boolean; since: number } | undefined;
  #wantedAt: number;
  #fadedAt: number | undefined;

  constructor(options: BroadcastOptions) {
    const { clock, settings } = options;
    this.#options = options;
    this.#wantedAt = clock.now();
    this.#startsAt = clock.now() - clamp(settings().delaySeconds, HEAD_START_SECONDS.least, HEAD_START_SECONDS.most);
    this.stream = new LiveStream({ ...options.sequence.beginStream(), startsAt: this.#startsAt });
    this.#mixer = new Mixer({
      ...options,
      startsAt: this.#startsAt,
      onFrame: (frame) => {
        this.stream.shortParts = settings().delaySeconds < SHORT_PARTS_BELOW_SECONDS;
        this.stream.append(frame);
      },
    });
    this.#stopWatching = clock.every(0.5, () => this.#watch());
  }

  /** False while it has only ever been waiting music. */
  get hosted(): boolean {
    return this.#host !== undefined;
  }

  get hostOn(): boolean {
    return this.#host?.on ?? false;
  }

  /** When listeners will hear the latest pause in the voice. */
  get quietAt(): number | undefined {
    const { pausedAt } = this.#mixer;
    return pausedAt && pausedAt + this.#options.settings().delaySeconds;
  }

  view(): BroadcastView {
    const { id, startPosition } = this.stream;
    const { delaySeconds } = this.#options.settings();
    const dateOfZero = this.#startsAt - startPosition;
    const plan: Plan = [{ position: startPosition, at: this.#startsAt + delaySeconds, rate: 1 }];
    return {
      kind: 'broadcast',
      id,
      url: `live/${playlistName(id)}?synced=1`,
      plan: this.#fadedAt === undefined ? plan : stoppedAt(plan, this.#fadedAt + delaySeconds),
      dateOfZero,
      host: this.#host && { on: this.#host.on, since: this.#host.since - dateOfZero },
    };
  }

  /** Takes a publisher, in place of one that has gone quiet. */
  attach(source: Source): SourceSink {
    const { clock, log } = this.#options;
    const present = this.#source;
    if (present && clock.now() - present.lastHeardAt < TAKE_OVER_AFTER_SECONDS) {
      throw new EvensongError('conflict', 'Someone else is already broadcasting in this room. Ask them to stop first.');
    }
    this.#source = source;
    void present?.close();
    log.info({ peer: source.description, tookOver: present !== undefined }, 'a publisher connected');
    this.#setHost(true);
    return {
      sound: (pcm) => {
        if (source === this.#source) this.#mixer.hear(pcm);
      },
      gone: () => {
        if (source !== this.#source) return;
        this.#source = undefined;
        log.info({ peer: source.description }, 'the publisher left');
        if (this.#fadedAt === undefined) this.#setHost(false);
      },
    };
  }

  async dropPublisher(): Promise<void> {
    await this.#source?.close();
  }

  changeMusic(music: Music | null): void {
    this.#mixer.changeMusic(music);
  }

  /** Someone is fetching the stream, whether or not they are counted. */
  wanted(): void {
    this.#wantedAt = this.#options.clock.now();
  }

  /** Fades out and ends the playlist. From the call on, the view's plan has its stop. */
  async end(): Promise<void> {
    this.#stopWatching();
    this.#fadedAt = this.#options.clock.now() + FADE_OUT_SECONDS;
    await this.#mixer.fadeOut();
    await this.close();
    this.stream.end();
  }

  /** Stops at once and leaves the playlist open, so that players try again after a restart. */
  async close(): Promise<void> {
    this.#stopWatching();
    await Promise.all([this.#mixer.close(), this.dropPublisher()]);
  }

  #setHost(on: boolean): void {
    if (this.#host?.on === on) return;
    this.#host = { on, since: this.#options.clock.now() };
    this.#options.onChange();
  }

  #watch(): void {
    const { clock, settings, hasListeners, onAbandoned } = this.#options;
    const now = clock.now();
    if (hasListeners()) this.wanted();
    if (this.#source) this.#setHost(now - this.#source.lastHeardAt < HOST_AWAY_AFTER_SECONDS);
    const abandoned = this.#host
      ? !this.#host.on && now - this.#host.since > settings().graceSeconds
      : now - this.#wantedAt > UNHEARD_FOR_SECONDS;
    if (abandoned) onAbandoned();
  }
}
