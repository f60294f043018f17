import type { Cancel, Clock } from '../base/clock.ts';
import { lastOf } from '../sync/protocol/timeline.ts';
import { Broadcast } from './broadcast/broadcast.ts';
import type { Session } from './session/session.ts';

/** What has ended stays fetchable for this long, so that the listener with the longest delay can hear the end. */
const LINGER_SECONDS = 60;
const MAX_LINGERING = 4;

export type Playback = Broadcast | Session;

/** Owns what a room is playing, and what it has just stopped playing but listeners are still hearing out. */
export class NowPlaying {
  readonly #clock: Clock;
  #current: Playback | undefined;
  #lingering: { act: Playback; cancel: Cancel }[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get current(): Playback | undefined {
    return this.#current;
  }

  get ended(): Playback | undefined {
    return this.#lingering.at(-1)?.act;
  }

  /** Everything whose media can still be fetched. */
  get acts(): Playback[] {
    return [...this.#lingering.map(({ act }) => act), ...(this.#current ? [this.#current] : [])];
  }

  /** The server time at which the room will have heard the last of what has ended. */
  get clearAt(): number {
    return Math.max(this.#clock.now(), this.ended ? lastOf(this.ended.view().plan).at : 0);
  }

  /** Nothing may be playing: call `end` or `cut` first. */
  begin(act: Playback): void {
    this.#current = act;
  }

  /**
   * Ends what is playing, which listeners can still hear out. `current` is cleared at once, and the promise resolves
   * when no process of it is left.
   */
  async end(): Promise<void> {
    const act = this.#current;
    if (!act) return;
    this.#current = undefined;
    this.#lingering.push({ act, cancel: this.#clock.after(LINGER_SECONDS, () => void this.#dropOldest()) });
    if (this.#lingering.length > MAX_LINGERING) void this.#dropOldest();
    await act.end();
  }

  /** Drops what is playing with no ending to hear out, so that pages go straight on to what comes next. */
  async cut(): Promise<void> {
    const act = this.#current;
    this.#current = undefined;
    await act?.close();
  }

  async close(): Promise<void> {
    const closing = [this.cut(), ...[...this.#lingering].map(() => this.#dropOldest())];
    await Promise.all(closing);
  }

  async #dropOldest(): Promise<void> {
    const oldest = this.#lingering.shift();
    oldest?.cancel();
    await oldest?.act.close();
  }
}

export const isBroadcast = (act: Playback | undefined): act is Broadcast => act instanceof Broadcast;
export const isSession = (act: Playback | undefined): act is Session => act !== undefined && !isBroadcast(act);
