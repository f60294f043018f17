import { setImmediate } from 'node:timers/promises';
import type { Cancel, Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import type { Library } from '../../library/library.ts';
import type { Track } from '../../library/track-store.ts';
import type { Rooms } from '../../rooms/rooms.ts';

const DAY_SECONDS = 86_400;
const SWEEP_EVERY_SECONDS = 60;

export interface RetentionOptions {
  library: Pick<Library, 'recordingsBefore' | 'find' | 'uses' | 'delete'>;
  rooms: Pick<Rooms, 'list'>;
  clock: Clock;
  wallTime(): number;
  log: Log;
}

/** Deletes the recordings that are older than their room's `keepRecordingsDays`. */
export class Retention {
  readonly #options: RetentionOptions;
  readonly #stopTimer: Cancel;
  #sweeping: Promise<void> | undefined;
  #isClosed = false;

  constructor(options: RetentionOptions) {
    this.#options = options;
    this.#stopTimer = options.clock.every(SWEEP_EVERY_SECONDS, () => this.sweep());
  }

  /**
   * The recordings that keeping only `days` would delete. Each is checked just before it is yielded, and the mixer is
   * let in between them. One that is published, shared or used anywhere is never among them.
   */
  async *expired(roomId: string, days: number | null): AsyncGenerator<Track> {
    const { library, wallTime } = this.#options;
    for (const { id } of days === null ? [] : library.recordingsBefore(roomId, wallTime() - days * DAY_SECONDS)) {
      await setImmediate();
      if (this.#isClosed) return;
      const track = library.find(id);
      if (track && !track.shared && library.uses.of(id).length === 0) yield track;
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#stopTimer();
    await this.#sweeping;
  }

  /** Begins to delete what has expired, unless that is under way. */
  sweep(): void {
    this.#sweeping ??= this.#deleteExpired()
      .catch((err: unknown) => this.#options.log.warn({ err }, 'could not delete old recordings'))
      .finally(() => {
        this.#sweeping = undefined;
      });
  }

  async #deleteExpired(): Promise<void> {
    const { library, rooms, log } = this.#options;
    for (const room of rooms.list().filter(({ record }) => record.keepRecordingsDays !== null)) {
      const { id, keepRecordingsDays: days } = room.record;
      for await (const track of this.expired(id, days)) {
        // The host may have thought better of it meanwhile.
        if (room.record.keepRecordingsDays !== days) break;
        library.delete(track.id);
        log.info({ room: id, name: track.name, days }, 'deleted an old recording');
      }
    }
  }
}
