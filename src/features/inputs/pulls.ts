import type { Cancel } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { PendingWork } from '../../base/pending-work.ts';
import { originOf, parsePullUrl } from '../../ingest/pull/open.ts';
import { Puller, type PullerOptions } from '../../ingest/pull/puller.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { Database } from '../../store/database.ts';
import type { PullSettings } from './pull-store.ts';
import { PullStore } from './pull-store.ts';

export interface PullsOptions extends Pick<PullerOptions, 'ffmpeg' | 'clock' | 'log' | 'addresses' | 'settings'> {
  database: Database;
  rooms: Rooms;
}

export interface PullReport extends Omit<PullSettings, 'url'> {
  origin: string;
  state: 'off' | 'connecting' | 'on-air';
  fault: string | null;
}

/** The address from which each room fetches its sound, if it has one. */
export class Pulls {
  readonly #options: PullsOptions;
  readonly #store: PullStore;
  readonly #pulls = new Map<string, { settings: PullSettings; puller?: Puller }>();
  readonly #stopWatching: Cancel;
  readonly #closing = new PendingWork();

  constructor(options: PullsOptions) {
    const { database, rooms } = options;
    this.#options = options;
    this.#store = new PullStore(database);
    for (const { room, ...settings } of this.#store.all()) this.#apply(rooms.get(room), settings);
    this.#stopWatching = rooms.watch((room) => this.#onChange(room));
  }

  report(roomId: string): PullReport | null {
    const { settings, puller } = this.#pulls.get(roomId) ?? {};
    if (!settings) return null;
    const { url, ...shown } = settings;
    const state = puller ? (puller.onAir ? 'on-air' : 'connecting') : 'off';
    return { ...shown, origin: originOf(new URL(url)), state, fault: puller?.fault ?? null };
  }

  /** Takes a new address, or changes how the present one is used. */
  async set(room: Room, changes: Partial<PullSettings>): Promise<void> {
    const before = this.#pulls.get(room.record.id)?.settings;
    const url = changes.url === undefined ? before?.url : parsePullUrl(changes.url).href;
    if (url === undefined)
      throw new EvensongError('conflict', 'This room has no address to fetch from. Give one first.');
    // The admin allowed one particular private address, so a new address starts without that permission.
    const allowPrivate = changes.allowPrivate ?? (url === before?.url && before.allowPrivate);
    const enabled = changes.enabled ?? before?.enabled ?? true;
    if (enabled && room.session) {
      throw new EvensongError('conflict', 'This room is playing a session. End the session, then switch this on.');
    }
    if (url === before?.url && allowPrivate === before.allowPrivate && enabled === before.enabled) return;
    this.#store.save(room.record.id, { url, allowPrivate, enabled });
    if (enabled) room.reopen();
    this.#apply(room, { url, allowPrivate, enabled });
    await this.#closing.settled();
  }

  async remove(roomId: string): Promise<void> {
    this.#store.delete(roomId);
    this.#drop(roomId);
    await this.#closing.settled();
  }

  async close(): Promise<void> {
    this.#stopWatching();
    for (const id of this.#pulls.keys()) this.#drop(id);
    await this.#closing.settled();
  }

  /**
   * Switches a pull off when the host ends the broadcast or starts a session. Otherwise it would reconnect later by
   * itself, and put a microphone on the air in a room where no one expects it.
   */
  #onChange(room: Room): void {
    if (!this.#options.rooms.find(room.record.id)) this.#drop(room.record.id);
    else if (room.isShutToPublishers || room.session) this.#switchOff(room);
  }

  #switchOff(room: Room): void {
    const settings = this.#pulls.get(room.record.id)?.settings;
    if (!settings?.enabled) return;
    this.#apply(room, { ...settings, enabled: false });
    try {
      this.#store.save(room.record.id, { ...settings, enabled: false });
    } catch (error) {
      this.#options.log.error({ err: error, room: room.record.id }, 'could not save that a pull is off');
    }
  }

  #apply(room: Room, settings: PullSettings): void {
    const { id } = room.record;
    this.#drop(id);
    const log = this.#options.log.child({ room: id });
    const options = { ...this.#options, log, room, url: new URL(settings.url), allowPrivate: settings.allowPrivate };
    const puller = settings.enabled ? new Puller({ ...options, onFinished: () => this.#switchOff(room) }) : undefined;
    this.#pulls.set(id, { settings, puller });
  }

  #drop(roomId: string): void {
    const puller = this.#pulls.get(roomId)?.puller;
    this.#pulls.delete(roomId);
    this.#closing.add(puller?.close());
  }
}
