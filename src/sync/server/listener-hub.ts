import type { WebSocket } from 'ws';
import type { Cancel, Clock } from '../../base/clock.ts';
import type { ListenerStatus, RoomView } from '../protocol/messages.ts';
import type { PrayingCounts } from '../protocol/prayers.ts';
import { type Amens, encodeMessage, ListenerSockets, MAX_NAMES } from './listener-sockets.ts';

/** Presence and Amens go out in batches, so that traffic grows no faster than the number of listeners. */
const BATCH_SECONDS = 0.5;
/** The wait between batches grows by `BATCH_SECONDS` for every this many pages. */
const PAGES_PER_BATCH = 500;
const LONGEST_BATCH_SECONDS = 3;
/** An edge that has said nothing for this long is gone, and its listeners are counted where they turn up next. */
const EDGE_TIMEOUT_SECONDS = 3;
/** How long an Amen is remembered for the host. */
const RECENT_AMEN_SECONDS = 300;
const MAX_RECENT_NAMES = 10;

/** What a hub needs of its room. */
export interface HubRoom {
  view(): RoomView;
  /** Everyone listening, with a page or without. */
  listeners(): number;
  quietAt(): number | undefined;
  onArrival(): void;
  /** Every page is being sent this. */
  onSend(json: string): void;
}

/** An edge's report on its pages of one room. */
export interface EdgeCounts {
  listeners: number;
  /** The statuses of some of those listeners: those who trail the most, and those who gave names. */
  sample: ListenerStatus[];
  amens: Amens;
}

/**
 * Sends a room's state, presence and Amens to all its open pages, whether they are connected here or to an edge. An
 * empty hub runs no timer.
 */
export class ListenerHub {
  /** Read for each batch, and sent with the presence, so that a tap on "I am praying" sends nothing by itself. */
  praying: (() => PrayingCounts) | undefined;
  readonly #room: HubRoom;
  readonly #clock: Clock;
  readonly #hello: string;
  readonly #localSockets: ListenerSockets;
  readonly #edges = new Map<string, { counts: EdgeCounts; at: number }>();
  #stopBatching: Cancel | undefined;
  #amens: Amens = { count: 0, names: [] };
  /** The batches of Amens that were lately sent, newest first. */
  #sentAmens: (Amens & { at: number })[] = [];
  #presence = '';

  constructor(room: HubRoom, clock: Clock, boot: string) {
    this.#room = room;
    this.#clock = clock;
    this.#hello = encodeMessage({ type: 'hello', boot });
    this.#localSockets = new ListenerSockets({ ...room, clock, onEmpty: () => this.#restIfEmpty() });
  }

  /** How many pages are listening. */
  get listeners(): number {
    let count = this.#localSockets.listeners;
    for (const { counts } of this.#edges.values()) count += counts.listeners;
    return count;
  }

  /** What each page that is listening last said of itself; of those on an edge, only a sample. */
  listening(): ListenerStatus[] {
    return this.#localSockets.statuses().concat(...Array.from(this.#edges.values(), ({ counts }) => counts.sample));
  }

  /** The Amens of the last few minutes, with the latest of the names that came with them. */
  recentAmens(): Amens {
    const batches = this.#recentAmenBatches();
    return {
      count: batches.reduce((sum, { count }) => sum + count, 0),
      names: [...new Set(batches.flatMap(({ names }) => names))].slice(0, MAX_RECENT_NAMES),
    };
  }

  /** What a page is sent when it connects. */
  greeting(): { hello: string; room: string; presence: string } {
    const presence = this.#stopBatching ? this.#presence : this.#currentPresence();
    return { hello: this.#hello, room: encodeMessage({ type: 'room', ...this.#room.view() }), presence };
  }

  quietAt(): number | undefined {
    return this.#room.quietAt();
  }

  add(socket: WebSocket): void {
    this.#wake();
    this.#localSockets.add(socket, Object.values(this.greeting()));
  }

  count(edge: string, counts: EdgeCounts): void {
    const before = this.#edges.get(edge)?.counts.listeners ?? 0;
    this.#wake();
    this.#edges.set(edge, { counts, at: this.#clock.now() });
    this.#addAmens(counts.amens);
    if (counts.listeners > before) this.#room.onArrival();
  }

  /** Tells every page how the room now stands. */
  announce(): void {
    this.#send(encodeMessage({ type: 'room', ...this.#room.view() }));
  }

  close(): void {
    this.#stopBatching?.();
    this.#edges.clear();
    this.#localSockets.close();
  }

  #wake(): void {
    if (this.#stopBatching) return;
    this.#presence = this.#currentPresence();
    this.#awaitBatch();
  }

  #restIfEmpty(): void {
    if (this.#localSockets.pages + this.#edges.size > 0 || !this.#stopBatching) return;
    this.#stopBatching();
    this.#stopBatching = undefined;
    // A last presence is sent, because edges greet their next page with the latest one that they have.
    this.#sendPresence();
  }

  #awaitBatch(): void {
    const seconds = BATCH_SECONDS * (1 + Math.floor(this.#localSockets.pages / PAGES_PER_BATCH));
    this.#stopBatching = this.#clock.after(Math.min(LONGEST_BATCH_SECONDS, seconds), () => {
      this.#awaitBatch();
      this.#sendBatch();
    });
  }

  #sendBatch(): void {
    for (const [edge, { at }] of this.#edges) {
      if (this.#clock.now() - at > EDGE_TIMEOUT_SECONDS) this.#edges.delete(edge);
    }
    this.#sendPresence();
    this.#addAmens(this.#localSockets.takeAmens());
    if (this.#amens.count > 0) {
      this.#send(encodeMessage({ type: 'amen', ...this.#amens }));
      this.#sentAmens = [{ ...this.#amens, at: this.#clock.now() }, ...this.#recentAmenBatches()];
    }
    this.#amens = { count: 0, names: [] };
    this.#restIfEmpty();
  }

  #sendPresence(): void {
    const presence = this.#currentPresence();
    if (presence !== this.#presence) this.#send(presence);
    this.#presence = presence;
  }

  #currentPresence(): string {
    const names = this.listening().flatMap(({ name }) => name ?? []);
    return encodeMessage({
      type: 'presence',
      listeners: this.#room.listeners(),
      names: names.slice(0, MAX_NAMES.present),
      praying: this.praying?.(),
    });
  }

  #recentAmenBatches(): (Amens & { at: number })[] {
    const since = this.#clock.now() - RECENT_AMEN_SECONDS;
    return this.#sentAmens.filter(({ at }) => at > since);
  }

  #addAmens({ count, names }: Amens): void {
    this.#amens = {
      count: this.#amens.count + count,
      names: [...this.#amens.names, ...names].slice(0, MAX_NAMES.amen),
    };
  }

  #send(json: string): void {
    this.#localSockets.send(json);
    this.#room.onSend(json);
  }
}
