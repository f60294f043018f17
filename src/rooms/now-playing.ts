import type { Cancel, Clock } from '../base/clock.ts';
import { MAX_BACKLOG_SECONDS } from '../contract/backlog.ts';
import { lastOf } from '../sync/protocol/timeline.ts';
import { Broadcast } from './broadcast/broadcast.ts';
import type { Session } from './session/session.ts';

/**
 * What has ended stays fetchable for this long, so that the listener with the longest delay can hear the end, even of a
 * broadcast that had a backlog to play out.
 */
const LINGER_SECONDS = 60 + MAX_BACKLOG_SECONDS;
const MAX_LINGERING = 4;

export type Playback = Broadcast | Session;

/** Owns what a room is playing, and what it has just stopped playing but listeners are still hearing out. */
export class NowPlaying {
  readonly #clock: Clock;
  #current: Playback | undefined;
  #lingering: { playback: Playback; cancel: Cancel }[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get current(): Playback | undefined {
    return this.#current;
  }

  get broadcast(): Broadcast | undefined {
    return isBroadcast(this.#current) ? this.#current : undefined;
  }

  get session(): Session | undefined {
    return isSession(this.#current) ? this.#current : undefined;
  }

  get ended(): Playback | undefined {
    return this.#lingering.at(-1)?.playback;
  }

  /** Those whose media can still be fetched: any that have just ended, and any that is running. */
  get fetchableBroadcasts(): Broadcast[] {
    return this.#fetchable().filter(isBroadcast);
  }

  get fetchableSessions(): Session[] {
    return this.#fetchable().filter(isSession);
  }

  /** Seconds until listeners have heard the last of a broadcast that has been ended. */
  get playOutSeconds(): number {
    const { ended } = this;
    return isBroadcast(ended) && ended.hosted ? Math.max(0, this.clearAt - this.#clock.now()) : 0;
  }

  /** The server time at which the room will have heard the last of what has ended. */
  get clearAt(): number {
    return Math.max(this.#clock.now(), this.ended ? lastOf(this.ended.view().plan).at : 0);
  }

  /** Nothing may be playing: call `end` or `cut` first. */
  begin(playback: Playback): void {
    this.#current = playback;
  }

  /**
   * Ends what is playing, which listeners can still hear out. `current` is cleared at once, and the promise resolves
   * when no process of it is left.
   */
  async end(): Promise<void> {
    const playback = this.#current;
    if (!playback) return;
    this.#current = undefined;
    this.#lingering.push({ playback, cancel: this.#clock.after(LINGER_SECONDS, () => void this.#dropOldest()) });
    if (this.#lingering.length > MAX_LINGERING) void this.#dropOldest();
    await playback.end();
  }

  /** Drops what is playing with no ending to hear out, so that pages go straight on to what comes next. */
  async cut(): Promise<void> {
    const playback = this.#current;
    this.#current = undefined;
    await playback?.close();
  }

  async close(): Promise<void> {
    const closing = [this.cut(), ...[...this.#lingering].map(() => this.#dropOldest())];
    await Promise.all(closing);
  }

  #fetchable(): Playback[] {
    return [...this.#lingering.map(({ playback }) => playback), ...(this.#current ? [this.#current] : [])];
  }

  async #dropOldest(): Promise<void> {
    const oldest = this.#lingering.shift();
    oldest?.cancel();
    await oldest?.playback.close();
  }
}

const isBroadcast = (playback: Playback | undefined): playback is Broadcast => playback instanceof Broadcast;
const isSession = (playback: Playback | undefined): playback is Session =>
  playback !== undefined && !isBroadcast(playback);
