import type { Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import type { Log } from '../../base/log.ts';
import { PendingWork } from '../../base/pending-work.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { findStreamKey } from '../../ingest/stream-key.ts';
import { isPublicAddress } from '../../net/download.ts';
import type { Room } from '../../rooms/room.ts';
import type { Database } from '../../store/database.ts';
import { RENDITIONS } from '../../video/rendition.ts';
import type { Slate, Slates } from '../../video/slate.ts';
import { type AddressRule, checkHost } from './connect.ts';
import { type Destination, parseTarget } from './destination.ts';
import { Restream } from './restream.ts';
import { RestreamStore } from './restream-store.ts';

const MAX_FOR_A_ROOM = 4;

export interface RestreamsOptions {
  database: Database;
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  slates: Pick<Slates, 'get'>;
  settings: { allowPrivateUrls?: boolean };
}

/** The destinations of every room. */
export class Restreams {
  readonly #options: RestreamsOptions;
  readonly #store: RestreamStore;
  readonly #allows: AddressRule;
  readonly #byRoom = new Map<string, Restream[]>();
  readonly #closing = new PendingWork();

  constructor(options: RestreamsOptions) {
    this.#options = options;
    this.#allows = options.settings.allowPrivateUrls ? () => true : isPublicAddress;
    this.#store = new RestreamStore(options.database);
    for (const { room, ...destination } of this.#store.all()) {
      this.#byRoom.set(room, [...this.of(room), this.#open(room, destination)]);
    }
  }

  of(roomId: string): readonly Restream[] {
    return this.#byRoom.get(roomId) ?? [];
  }

  async add(room: Room, { name, url, key }: { name: string; url: string; key?: string }): Promise<Restream> {
    const target = parseTarget(url, key);
    // Only a private address is refused. A name that cannot be looked up now may work later, and is checked again at
    // each connection.
    await checkHost(new URL(target.url), this.#allows).catch((error: unknown) => {
      if (error instanceof EvensongError) throw error;
    });
    const others = this.of(room.record.id);
    if (others.length >= MAX_FOR_A_ROOM) {
      throw new EvensongError('conflict', `A room can send to ${MAX_FOR_A_ROOM} places. Remove one first.`);
    }
    const destination = { ...target, id: newId(), name, enabled: true };
    this.#save(room, destination);
    const restream = this.#open(room.record.id, destination);
    this.#byRoom.set(room.record.id, [...others, restream]);
    this.review(room);
    return restream;
  }

  change(room: Room, id: string, changes: Partial<Pick<Destination, 'key' | 'enabled'>>): Restream {
    const before = this.#find(room, id);
    const destination = { ...before.destination, ...changes };
    if (destination.key === before.destination.key && destination.enabled === before.destination.enabled) return before;
    this.#save(room, destination);
    const after = this.#open(room.record.id, destination, this.#retire(before));
    const all = this.of(room.record.id);
    this.#byRoom.set(room.record.id, all.with(all.indexOf(before), after));
    this.review(room);
    return after;
  }

  remove(room: Room, id: string): void {
    const restream = this.#find(room, id);
    this.#store.delete(id);
    const others = this.of(room.record.id).filter((other) => other !== restream);
    this.#byRoom.set(room.record.id, others);
    void this.#retire(restream);
  }

  /**
   * Points the room's restreams at its broadcast, if a host has been on. They stay connected while the host has dropped
   * out, as a service that loses its stream may end the event for good.
   */
  review({ record, broadcast }: Room): void {
    for (const restream of this.of(record.id)) restream.follow(broadcast?.hosted ? broadcast.stream : undefined);
  }

  /** For a room that has been deleted, and its rows with it. */
  forget(roomId: string): void {
    for (const restream of this.of(roomId)) void this.#retire(restream);
    this.#byRoom.delete(roomId);
  }

  async close(): Promise<void> {
    for (const roomId of this.#byRoom.keys()) this.forget(roomId);
    await this.#closing.settled();
  }

  #find(room: Room, id: string): Restream {
    const found = this.of(room.record.id).find(({ destination }) => destination.id === id);
    if (!found) throw new EvensongError('not-found', 'This room has no such destination. It may have been removed.');
    return found;
  }

  #save({ record }: Room, destination: Destination): void {
    const { id, url, key } = destination;
    // Sending to its own key would make the room its own publisher, and the broadcast would never end.
    if ((findStreamKey(key, url) ?? key) === record.streamKey) {
      throw new EvensongError('invalid', 'That is this room’s own stream key. Use the key that the service gave you.');
    }
    if (
      this.of(record.id).some(({ destination: other }) => other.id !== id && other.url === url && other.key === key)
    ) {
      throw new EvensongError('conflict', 'This room already sends to that address with that key.');
    }
    this.#store.save(record.id, destination);
  }

  #open(roomId: string, destination: Destination, after?: Promise<void>): Restream {
    const log = this.#options.log.child({ room: roomId, restream: destination.name });
    const options = { ...this.#options, log, allows: this.#allows, slate: () => this.#slate() };
    return new Restream(destination, options, after);
  }

  #retire(restream: Restream): Promise<void> {
    const closed = restream.close();
    this.#closing.add(closed);
    return closed;
  }

  #slate(): Promise<Slate | undefined> {
    return this.#options.slates.get(RENDITIONS[720]).catch((error: unknown) => {
      this.#options.log.warn({ err: error }, 'could not encode the slate, so a restream has no picture');
      return undefined;
    });
  }
}
