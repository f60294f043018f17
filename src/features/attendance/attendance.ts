import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import type { Log } from '../../base/log.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { AttendanceReport } from '../../sync/protocol/attendance.ts';
import type { AttendanceStore } from './attendance-store.ts';
import { Tally } from './tally.ts';

const OBSERVE_SECONDS = 1;
const SAVE_SECONDS = 10;
/** For this long after it was last on, a service takes late reports, and goes on if a restart had cut it off. */
const LINGER_SECONDS = 600;

export interface AttendanceOptions {
  rooms: Pick<Rooms, 'list' | 'watch' | 'find'>;
  clock: Clock;
  wallTime(): number;
  log: Log;
}

/** Counts who comes to each service. All rooms share its timers and its writes, and no room ever waits for it. */
export class Attendance {
  readonly #store: AttendanceStore;
  readonly #options: AttendanceOptions;
  /** Those that are on or lingering, by id. */
  readonly #tallies = new Map<string, Tally>();
  readonly #current = new Map<Room, Tally>();
  readonly #stopWatching: Cancel;
  #timers: Cancel[] = [];
  /** Whether the store may hold the devices of a service that has stopped lingering. */
  #hasStaleDevices = true;
  #isFailing = false;

  constructor(store: AttendanceStore, options: AttendanceOptions) {
    this.#store = store;
    this.#options = options;
    for (const record of store.onSince(options.wallTime() - LINGER_SECONDS)) {
      this.#keep(new Tally(record, store.devicesOf(record.id)));
    }
    for (const room of options.rooms.list()) this.#notice(room);
    this.#stopWatching = options.rooms.watch((room) => this.#notice(room));
    this.save();
  }

  count(room: Room, { attendanceId, device, people }: AttendanceReport): void {
    const tally = this.#tallies.get(attendanceId);
    if (tally?.record.room !== room.record.id) {
      throw new EvensongError('not-found', 'That service is no longer being counted. There is nothing more to do.');
    }
    tally.count(device, people);
  }

  /** Brings the store up to this moment, and says whether it could. If not, the counts wait in memory. */
  save(): boolean {
    this.#observe();
    try {
      const changed = [...this.#tallies.values()].filter((tally) => tally.needsSaving);
      if (changed.length > 0) this.#store.save(changed);
      for (const tally of changed) tally.markSaved();
      this.#forgetFinished();
      this.#isFailing = false;
    } catch (err) {
      if (!this.#isFailing) this.#options.log.error({ err }, 'could not save the attendance; it waits in memory');
      this.#isFailing = true;
    }
    return !this.#isFailing;
  }

  /** What is on is not marked as over, so that it goes on after a restart. */
  close(): void {
    this.#stopWatching();
    this.save();
    this.#stopTimers();
  }

  #notice(room: Room): void {
    if (this.#options.rooms.find(room.record.id) !== room) {
      for (const { record } of this.#talliesOf(room)) this.#tallies.delete(record.id);
      this.#current.delete(room);
      return;
    }
    const current = this.#current.get(room);
    if (current && goesOnIn(room, current)) return;
    if (current) this.#end(room, current);
    if (room.busy) this.#begin(room);
  }

  #begin(room: Room): void {
    const unfinished = this.#talliesOf(room).filter(({ record }) => !record.isOver);
    const tally = unfinished.find((candidate) => goesOnIn(room, candidate)) ?? this.#newTally(room);
    for (const { record } of unfinished) record.isOver = record !== tally.record;
    this.#keep(tally);
    this.#current.set(room, tally);
    tally.observe(room.listeners, this.#options.wallTime());
    room.showOnPages({ attendanceId: tally.record.id });
  }

  /** The id stays on the pages, for those who are still hearing the service out. */
  #end(room: Room, tally: Tally): void {
    tally.observe(room.listeners, this.#options.wallTime());
    tally.record.isOver = true;
    this.#current.delete(room);
    if (tally.record.mostAtOnce === 0) this.#tallies.delete(tally.record.id);
    if (this.#tallies.size === 0) this.#stopTimers();
  }

  #newTally({ record, session }: Room): Tally {
    const now = this.#options.wallTime();
    return new Tally({
      id: newId(),
      room: record.id,
      session: session?.id ?? null,
      title: session?.programme.title ?? '',
      startedAt: now,
      endedAt: now,
      isOver: false,
      mostAtOnce: 0,
      devices: 0,
      people: 0,
    });
  }

  #talliesOf(room: Room): Tally[] {
    return [...this.#tallies.values()].filter(({ record }) => record.room === room.record.id);
  }

  #keep(tally: Tally): void {
    this.#tallies.set(tally.record.id, tally);
    if (this.#timers.length > 0) return;
    const { clock } = this.#options;
    this.#timers = [clock.every(OBSERVE_SECONDS, () => this.#observe()), clock.every(SAVE_SECONDS, () => this.save())];
  }

  #observe(): void {
    for (const [room, tally] of this.#current) tally.observe(room.listeners, this.#options.wallTime());
  }

  #forgetFinished(): void {
    for (const [id, { record }] of this.#tallies) {
      if (this.#options.wallTime() - record.endedAt < LINGER_SECONDS) continue;
      this.#tallies.delete(id);
      this.#hasStaleDevices = true;
    }
    if (this.#hasStaleDevices) this.#store.forgetDevicesExcept([...this.#tallies.keys()]);
    this.#hasStaleDevices = false;
    if (this.#tallies.size === 0) this.#stopTimers();
  }

  #stopTimers(): void {
    for (const stop of this.#timers.splice(0)) stop();
  }
}

/**
 * Whether what the room has on belongs to a service that has not been ended. Another session does not. A broadcast
 * does: it is the same one, or the host has paused the session to speak, or is back after a restart.
 */
function goesOnIn({ session, busy }: Room, { record }: Tally): boolean {
  return session ? session.id === record.session : busy;
}
