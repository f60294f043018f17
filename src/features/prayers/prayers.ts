import { digest, newKey } from '../../access/hashes.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { toInstant } from '../../contract/answers/fields.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { Database } from '../../store/database.ts';
import { MAX_PRAYERS_KEPT, type PrayerJson, type PrayerWords } from '../../sync/protocol/prayers.ts';
import type { PrayerBoard } from './prayer-board.ts';
import { PrayerBoards } from './prayer-boards.ts';
import { PrayerEraser } from './prayer-eraser.ts';
import { type Prayer, PrayerStore } from './prayer-store.ts';
import { type Sender, SenderLimits } from './sender-limits.ts';

export interface PrayerRequest extends PrayerWords {
  share: boolean;
  /** A secret that its writer makes up, and gives again if they must send it again. */
  draft?: string;
}

export interface PrayersOptions {
  database: Database;
  rooms: Pick<Rooms, 'list' | 'watch' | 'find'>;
  clock: Clock;
  wallTime(): number;
  log: Log;
}

/** Everyone sees the id of a shown request, so the draft must not be found from it. */
const idOf = (room: Room, draft: string): string => digest(`${room.record.id} ${draft}`).slice(0, 24);

function checkTakesRequests(room: Room): void {
  if (room.record.prayers === 'on') return;
  throw new EvensongError('conflict', 'This room is not taking prayer requests. Its host can turn them on.');
}

/** Every room's prayer requests, and who may see which. No error or log line here holds a request's words. */
export class Prayers {
  readonly #options: PrayersOptions;
  readonly #store: PrayerStore;
  readonly #boards: PrayerBoards;
  readonly #eraser: PrayerEraser;
  readonly #limits = new SenderLimits();
  readonly #stopWatching: Cancel;

  constructor(options: PrayersOptions) {
    const { database, rooms } = options;
    this.#options = options;
    this.#store = new PrayerStore(database);
    this.#boards = new PrayerBoards(rooms);
    const onErased = ({ room, id }: Prayer): void => this.#boards.find(room)?.forget(id);
    this.#eraser = new PrayerEraser({ ...options, store: this.#store, onErased });
    // A deleted room takes its rows with it.
    this.#stopWatching = rooms.watch((room) => {
      if (!rooms.find(room.record.id)) this.#eraser.eraseTraces();
    });
  }

  /**
   * Returns the request's id. A draft that comes again, because the answer was lost, is kept once and as it was last
   * sent: its writer believes that the first never arrived, and may since have decided not to share it.
   */
  ask(room: Room, { draft = newKey(), text, name, share }: PrayerRequest, sender: Sender): string {
    const { clock, wallTime } = this.#options;
    checkTakesRequests(room);
    const id = idOf(room, draft);
    const earlier = this.#store.find(room.record.id, id);
    if (earlier?.text === text && earlier.name === name && earlier.share === share) return id;
    if (!earlier && this.#store.count(room.record.id) >= MAX_PRAYERS_KEPT) {
      throw new EvensongError('conflict', `This room has ${MAX_PRAYERS_KEPT} requests. Ask its host to delete some.`);
    }
    this.#limits.admit(room.record.id, sender, clock.now());
    if (earlier) this.#eraser.erase([earlier]);
    this.#store.insert({ id, text, name, share, room: room.record.id, sentAt: wallTime() });
    this.#eraser.keepSweeping();
    return id;
  }

  /** What the room may see now. */
  shown(room: Room): PrayerBoard['up'] {
    return this.#boards.find(room.record.id)?.up ?? [];
  }

  pray(room: Room, id: string, sender: Required<Sender>): void {
    if (this.#boards.find(room.record.id)?.pray(id, sender)) return;
    throw new EvensongError('not-found', 'This request is not being shown, so there is nothing to count.');
  }

  /** All that the host may see, oldest first. */
  list(room: Room): PrayerJson[] {
    this.#eraser.sweep();
    return this.#store.list(room.record.id).map(this.#describer(room));
  }

  change(room: Room, id: string, { shown, done }: { shown?: boolean; done?: boolean }): PrayerJson {
    const prayer = this.#get(room, id);
    // All that can refuse comes before anything is changed.
    const board = shown ? this.#boardToShow(room, prayer) : this.#boards.find(room.record.id);
    if (done !== undefined) this.#store.setDone(id, done);
    if (shown) board?.show(id, prayer);
    if (shown === false) board?.takeDown(id);
    return this.#describer(room)({ ...prayer, done: done ?? prayer.done });
  }

  delete(room: Room, id: string): void {
    this.#eraser.erase([this.#get(room, id)]);
  }

  deleteAll(room: Room): void {
    this.#eraser.erase(this.#store.list(room.record.id));
  }

  close(): void {
    this.#stopWatching();
    this.#boards.close();
    this.#eraser.close();
  }

  #get(room: Room, id: string): Prayer {
    const prayer = this.#store.find(room.record.id, id);
    if (!prayer) throw new EvensongError('not-found', 'This room has no such request. It may have been deleted.');
    return prayer;
  }

  #boardToShow(room: Room, prayer: Prayer): PrayerBoard {
    if (!prayer.share) {
      throw new EvensongError('conflict', 'This request was meant for the host alone, so it cannot be shown.');
    }
    checkTakesRequests(room);
    return this.#boards.open(room);
  }

  #describer(room: Room): (prayer: Prayer) => PrayerJson {
    const shownIds = new Set(this.shown(room).map(({ id }) => id));
    const counts = this.#boards.find(room.record.id)?.counts() ?? {};
    return ({ id, text, name, share, done, sentAt }) => ({
      id,
      text,
      name,
      share,
      done,
      shown: shownIds.has(id),
      praying: counts[id] ?? 0,
      sentAt: toInstant(sentAt),
    });
  }
}
