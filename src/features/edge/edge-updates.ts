import { digest } from '../../access/hashes.ts';
import type { Keyring } from '../../access/keyring.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import { RateLimit } from '../../base/rate-limit.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { type EdgeReport, type EdgeRoomState, edgeReportSchema, type NumberedUpdate, type Update } from './messages.ts';
import { openRedisLink, type RedisLink } from './redis-link.ts';

export interface EdgeUpdatesOptions {
  clock: Clock;
  log: Log;
  rooms: Rooms;
  keyring: Pick<Keyring, 'passOf' | 'watch'>;
  links: { http(): string };
}

/** The server's side of its edges: it sends them what it sends its own pages, and counts their listeners. */
export class EdgeUpdates {
  readonly #options: EdgeUpdatesOptions;
  readonly #stops: Cancel[];
  /** By room: the pass that the edges were last told of, so that a change of passphrase can be noticed. */
  readonly #passes = new Map<string, string | undefined>();
  /** Limits how often the list of all rooms is sent. Every edge receives it, so one serves all that have asked. */
  readonly #listings = new RateLimit(1, 2);
  #redis: RedisLink<NumberedUpdate> | undefined;
  #number = 0;

  static async open(url: string, options: EdgeUpdatesOptions): Promise<EdgeUpdates> {
    const updates = new EdgeUpdates(options);
    const onMessage = (report: EdgeReport): void => updates.#receive(report);
    updates.#redis = await openRedisLink({ ...options, url, side: 'server', schema: edgeReportSchema, onMessage });
    return updates;
  }

  private constructor(options: EdgeUpdatesOptions) {
    const { rooms, keyring } = options;
    this.#options = options;
    this.#stops = [
      rooms.watchMessages((room, json) => this.#tell(room, json)),
      rooms.watch((room) => {
        const { id } = room.record;
        if (rooms.find(id) !== room) this.#forget(id);
        else if (!this.#passes.has(id)) this.#tell(room);
      }),
      keyring.watch(() => {
        for (const room of rooms.list()) {
          if (keyring.passOf(room.record.id) !== this.#passes.get(room.record.id)) this.#tell(room);
        }
      }),
    ];
  }

  close(): void {
    for (const stop of this.#stops) stop();
    this.#redis?.close();
  }

  #receive({ edge, sent, behind, tallies }: EdgeReport): void {
    const { rooms, clock, links } = this.#options;
    const time = clock.now();
    const quietTimes: [string, number][] = [];
    for (const [id, counts] of tallies) {
      const hub = rooms.find(id)?.hub;
      hub?.count(edge, counts);
      const at = hub?.quietAt();
      if (at !== undefined) quietTimes.push([id, at]);
    }
    this.#send({ type: 'pong', edge, sent, time, lulls: quietTimes });
    if (behind && this.#listings.allows(time)) {
      this.#send({ type: 'all', publicUrl: links.http(), rooms: rooms.list().map((room) => this.#stateOf(room)) });
    }
  }

  #stateOf({ record: { id }, hub }: Room): EdgeRoomState {
    const pass = this.#options.keyring.passOf(id);
    this.#passes.set(id, pass);
    return { id, lock: pass && digest(pass), ...hub.greeting() };
  }

  #tell(room: Room, send?: string): void {
    if (this.#options.rooms.find(room.record.id) === room)
      this.#send({ type: 'room', state: this.#stateOf(room), send });
  }

  #forget(id: string): void {
    this.#passes.delete(id);
    this.#send({ type: 'gone', id });
  }

  #send(update: Update): void {
    this.#redis?.send({ boot: this.#options.rooms.boot, number: ++this.#number, news: update });
  }
}
