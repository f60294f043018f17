import { randomBytes } from 'node:crypto';
import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { ClockEstimate } from '../../sync/client/clock-estimate.ts';
import { EdgeRoom } from './edge-room.ts';
import {
  type EdgeReport,
  type EdgeRoomState,
  type NumberedUpdate,
  numberedUpdateSchema,
  type Update,
} from './messages.ts';
import { openRedisLink, type RedisLink } from './redis-link.ts';

const REPORT_SECONDS = { learning: 0.05, usual: 0.5 };
/** The server's clock is probed this many times before any page is let in, so that pages are told an accurate time. */
const MIN_PROBES = 20;
const OUT_OF_TOUCH_SECONDS = 3;

export interface EdgeOptions {
  /** This machine's clock. It need not be right, since pages are told the estimate of the server's clock. */
  clock: Clock;
  log: Log;
}

/**
 * A copy of the server's rooms and of its clock, kept up through Redis. An edge that is out of touch could leave its
 * pages unaware of the next song, so it lets them go: they play on, and their proxy finds them another way in.
 */
export class Edge {
  publicUrl = '';
  readonly #options: EdgeOptions;
  readonly #id = randomBytes(6).toString('hex');
  readonly #edgeRooms = new Map<string, EdgeRoom>();
  readonly #serverClock: Clock;
  #estimate = new ClockEstimate();
  #redis: RedisLink<EdgeReport> | undefined;
  #last: Omit<NumberedUpdate, 'news'> | undefined;
  #behind = true;
  /** When an update last arrived with none missed before it, on this machine's clock. */
  #currentAt = Number.NEGATIVE_INFINITY;
  #serving = false;
  #stopReporting: Cancel = () => {};

  static async open(url: string, options: EdgeOptions): Promise<Edge> {
    const edge = new Edge(options);
    const onMessage = (update: NumberedUpdate): void => edge.#receive(update);
    edge.#redis = await openRedisLink({ ...options, url, side: 'edge', schema: numberedUpdateSchema, onMessage });
    edge.#report();
    return edge;
  }

  private constructor(options: EdgeOptions) {
    const { clock } = options;
    this.#options = options;
    this.#serverClock = { ...clock, now: () => this.#estimate.serverTime(clock.now()) ?? clock.now() };
  }

  /** Throws unless it is in touch with the server. */
  check(): void {
    if (!this.#serving) throw new EvensongError('unavailable', 'This edge is not in touch with its server.');
  }

  room(id: string): EdgeRoom {
    this.check();
    const edgeRoom = this.#edgeRooms.get(id.toLowerCase());
    if (!edgeRoom) throw new EvensongError('not-found', 'There is no room at this link. Check it with your host.');
    return edgeRoom;
  }

  close(): void {
    this.#stopReporting();
    this.#redis?.close();
    this.#dismiss();
  }

  #report(): void {
    const { clock, log } = this.#options;
    const isHeard = clock.now() - this.#currentAt < OUT_OF_TOUCH_SECONDS;
    const isLearning = this.#estimate.size < MIN_PROBES;
    const serving = isHeard && (this.#serving || !isLearning);
    if (serving && !this.#serving) log.info({}, 'in touch with the server');
    if (!serving && this.#serving) {
      log.warn({}, 'out of touch with the server, so pages are sent elsewhere');
      this.#dismiss();
    }
    this.#serving = serving;
    const tallies: EdgeReport['tallies'] = [];
    for (const [id, edgeRoom] of this.#edgeRooms) {
      const counts = edgeRoom.takeCounts();
      if (counts) tallies.push([id, counts]);
    }
    this.#redis?.send({ edge: this.#id, behind: this.#behind, tallies, sent: clock.now() });
    this.#stopReporting = clock.after(REPORT_SECONDS[isHeard && isLearning ? 'learning' : 'usual'], () =>
      this.#report(),
    );
  }

  #receive({ boot, number, news: update }: NumberedUpdate): void {
    const received = this.#options.clock.now();
    if (boot !== this.#last?.boot) {
      this.#dismiss();
      this.#estimate = new ClockEstimate();
    }
    if (boot !== this.#last?.boot || number !== this.#last.number + 1) this.#behind = true;
    this.#last = { boot, number };
    this.#apply(update, received);
    if (!this.#behind) this.#currentAt = received;
  }

  #apply(update: Update, received: number): void {
    if (update.type === 'all') {
      const listed = new Set(update.rooms.map(({ id }) => id));
      for (const id of this.#edgeRooms.keys()) if (!listed.has(id)) this.#remove(id);
      for (const state of update.rooms) this.#update(state);
      this.publicUrl = update.publicUrl;
      this.#behind = false;
    } else if (update.type === 'room') {
      this.#update(update.state, update.send);
    } else if (update.type === 'gone') {
      this.#remove(update.id);
    } else if (update.edge === this.#id) {
      this.#estimate.add({ sent: update.sent, server: update.time, received });
      const quietTimes = new Map(update.lulls);
      for (const [id, edgeRoom] of this.#edgeRooms) edgeRoom.quietAt = quietTimes.get(id);
    }
  }

  #update(state: EdgeRoomState, message?: string): void {
    const edgeRoom = this.#edgeRooms.get(state.id);
    if (edgeRoom) edgeRoom.update(state, message);
    else this.#edgeRooms.set(state.id, new EdgeRoom(state, this.#serverClock));
  }

  #remove(id: string): void {
    this.#edgeRooms.get(id)?.close();
    this.#edgeRooms.delete(id);
  }

  #dismiss(): void {
    this.#serving = false;
    for (const edgeRoom of this.#edgeRooms.values()) edgeRoom.close();
  }
}
