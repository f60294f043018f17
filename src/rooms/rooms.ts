import { randomBytes } from 'node:crypto';
import type { Cancel } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import { isSameSecret } from '../base/secrets.ts';
import type { RoomSettings } from '../contract/room-settings.ts';
import { DEFAULT_SETTINGS } from '../contract/room-settings.ts';
import type { TimeShift } from '../hls/time-shift.ts';
import type { Source, SourceSink } from '../ingest/source.ts';
import type { ItemUse } from '../library/item-uses.ts';
import type { Database } from '../store/database.ts';
import type { RoomContext } from './context.ts';
import type { RoomEvents } from './room.ts';
import { Room } from './room.ts';
import { checkCombination, newStreamKey } from './room-record.ts';
import { RoomStore } from './room-store.ts';
import { AppointmentStore } from './schedule/appointment-store.ts';
import { Schedule } from './schedule/schedule.ts';
import { Scheduler } from './schedule/scheduler.ts';
import { SessionStore } from './session/session-store.ts';
import { Stills } from './stills.ts';

const MAX_ROOMS = 5000;
const MAIN = 'main';

export type RoomsOptions = Omit<RoomContext, 'boot' | 'rooms' | 'sessions'> & {
  database: Database;
};

/** A link that can be read out: "Prière du soir" becomes `priere-du-soir`. */
function slugOf(name: string): string {
  const plain = name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’]/gu, '');
  return (plain.slice(0, 40).match(/[a-z0-9]+/g) ?? ['room']).join('-');
}

/** Every room of one server. There is always one called `main`. */
export class Rooms {
  readonly schedule: Schedule;
  readonly stills: Stills;
  readonly timeShift: TimeShift;
  /** An id for this run of the server. When it changes, pages and edges know that the clock may have too. */
  readonly boot: string = randomBytes(6).toString('hex');
  readonly #context: RoomContext & RoomEvents;
  readonly #scheduler: Scheduler;
  readonly #rooms = new Map<string, Room>();
  readonly #watchers = new Set<(room: Room) => void>();
  readonly #messageWatchers = new Set<RoomEvents['onSend']>();

  constructor({ database, ...options }: RoomsOptions) {
    const stores = { rooms: new RoomStore(database), sessions: new SessionStore(database) };
    this.stills = new Stills(options.ffmpeg, options.slates);
    const onChange = (room: Room): void => {
      for (const watcher of this.#watchers) watcher(room);
    };
    const onSend = (room: Room, json: string): void => {
      for (const watcher of this.#messageWatchers) watcher(room, json);
    };
    this.#context = { ...options, ...stores, onChange, onSend, boot: this.boot };
    this.timeShift = options.timeShift;
    for (const record of stores.rooms.all()) this.#rooms.set(record.id, new Room(record, this.#context));
    if (!this.#rooms.has(MAIN)) this.create(DEFAULT_SETTINGS, MAIN);
    const store = new AppointmentStore(database);
    this.schedule = new Schedule(store, this.#context);
    this.#scheduler = new Scheduler({
      store,
      schedule: this.schedule,
      context: this.#context,
      roomOf: (id) => this.get(id),
    });
  }

  get main(): Room {
    return this.get(MAIN);
  }

  list(): Room[] {
    return [...this.#rooms.values()];
  }

  /**
   * Calls `watcher`, which must not throw, with each room that is made, changes, or is deleted and so no longer found.
   */
  watch(watcher: (room: Room) => void): Cancel {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  /** Calls `watcher` with each message that goes to all of a room's pages. */
  watchMessages(watcher: RoomEvents['onSend']): Cancel {
    this.#messageWatchers.add(watcher);
    return () => void this.#messageWatchers.delete(watcher);
  }

  /** The id may be in any case, because phones capitalise what people type. */
  find(id: string): Room | undefined {
    return this.#rooms.get(id.toLowerCase());
  }

  get(id: string): Room {
    const room = this.find(id);
    if (!room) throw new EvensongError('not-found', 'There is no room at this link. Check it with your host.');
    return room;
  }

  create(settings: Pick<RoomSettings, 'name'> & Partial<RoomSettings>, slug: string = slugOf(settings.name)): Room {
    if (this.#rooms.size >= MAX_ROOMS) {
      throw new EvensongError('conflict', `A server can have ${MAX_ROOMS} rooms. Delete one first.`);
    }
    let id = slug;
    for (let copy = 2; this.#rooms.has(id); copy++) id = `${slug}-${copy}`;
    const record = { ...DEFAULT_SETTINGS, ...settings, id, streamKey: newStreamKey() };
    checkCombination(record);
    // This throws for a background that is not in the library, before anything is saved.
    this.#context.catalogue.music(record.background);
    this.#context.rooms.save(record);
    const room = new Room(record, this.#context);
    this.#rooms.set(id, room);
    this.#context.onChange(room);
    return room;
  }

  async delete(room: Room): Promise<void> {
    const { id } = room.record;
    if (id === MAIN) throw new EvensongError('conflict', 'The main room cannot be deleted. It can be renamed.');
    if (room.busy) throw new EvensongError('conflict', `This room is in a ${room.state}. End it first.`);
    this.#context.rooms.delete(id);
    this.#rooms.delete(id);
    this.#scheduler.forget(id);
    this.timeShift.forget(id);
    this.#context.onChange(room);
    await room.close();
  }

  admit(streamKey: string, source: Source): SourceSink {
    const room = this.list().find(({ record }) => isSameSecret(streamKey, record.streamKey));
    if (!room) throw new EvensongError('unauthorized', 'That stream key is wrong. Copy it again from Evensong.');
    return room.admit(source);
  }

  /** Where rooms use a track or a service. */
  usesOf(id: string): ItemUse[] {
    const scheduled = new Set(this.schedule.roomsUsing(id));
    return this.list().flatMap(({ record }) => {
      const places = [record.background === id && 'the background', scheduled.has(record.id) && 'the schedule'];
      return places.flatMap((place) =>
        place ? { room: record.id, description: `${place} of the room "${record.name}"` } : [],
      );
    });
  }

  async close(): Promise<void> {
    this.#scheduler.close();
    await Promise.all(this.list().map((room) => room.close()));
  }
}
