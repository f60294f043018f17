import type { WebSocket } from 'ws';
import { BatchedQueue } from '../../base/batched-queue.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import type { ClientMessage, ListenerStatus, ServerMessage } from '../protocol/messages.ts';
import { ListenerSocket } from './listener-socket.ts';

export const MAX_NAMES = { present: 50, amen: 3 };
/** How many sockets are written to in each turn of the event loop: about 3 ms of work. */
const SENT_AT_ONCE = 100;
const HEARTBEAT_SECONDS = 20;
/**
 * The clock probes that one room's pages are together asked to keep within. Each costs the server about as much as a
 * segment.
 */
const PROBES_PER_SECOND = 1500;

export interface Amens {
  count: number;
  names: string[];
}

export interface ListenerSocketsOptions {
  /** The server's, or an edge's estimate of it. */
  clock: Clock;
  quietAt(): number | undefined;
  /** A page has begun to listen. */
  onArrival?(): void;
  /** The last page has gone. */
  onEmpty(): void;
}

export const encodeMessage = (message: ServerMessage): string => JSON.stringify(message);

/** The open pages of one room that are connected to this process. An empty one runs no timer. */
export class ListenerSockets {
  readonly #options: ListenerSocketsOptions;
  readonly #pages = new Set<ListenerSocket>();
  readonly #listening = new Set<ListenerSocket>();
  readonly #queue = new BatchedQueue(SENT_AT_ONCE);
  #amens: Amens = { count: 0, names: [] };
  #stopHeartbeat: Cancel = () => {};

  constructor(options: ListenerSocketsOptions) {
    this.#options = options;
  }

  get pages(): number {
    return this.#pages.size;
  }

  get listeners(): number {
    return this.#listening.size;
  }

  /** What each page that is listening last said of itself. */
  statuses(): ListenerStatus[] {
    return Array.from(this.#listening, ({ status }) => status);
  }

  /** The Amens said since the last call. */
  takeAmens(): Amens {
    const amens = this.#amens;
    this.#amens = { count: 0, names: [] };
    return amens;
  }

  add(socket: WebSocket, greeting: readonly string[]): void {
    const { clock, onEmpty } = this.#options;
    const page: ListenerSocket = new ListenerSocket(socket, clock, (message) => this.#receive(page, message));
    this.#pages.add(page);
    if (this.pages === 1) {
      this.#stopHeartbeat = clock.every(HEARTBEAT_SECONDS, () => this.#toEach((each) => each.checkAlive()));
    }
    socket.on('close', () => {
      this.#pages.delete(page);
      this.#listening.delete(page);
      if (this.pages > 0) return;
      this.#stopHeartbeat();
      onEmpty();
    });
    for (const json of greeting) page.send(json);
  }

  send(json: string): void {
    const bytes = Buffer.from(json);
    this.#toEach((page) => page.send(bytes));
  }

  close(): void {
    this.#stopHeartbeat();
    for (const page of this.#pages) page.close();
  }

  #toEach(action: (page: ListenerSocket) => void): void {
    for (const page of this.#pages) this.#queue.take(() => action(page));
  }

  #receive(page: ListenerSocket, message: ClientMessage): void {
    const { clock, quietAt, onArrival } = this.#options;
    const now = clock.now();
    if (message.type === 'ping') {
      const wait = Math.floor((10 * this.pages) / PROBES_PER_SECOND) / 10 || undefined;
      page.send(encodeMessage({ type: 'pong', sent: message.sent, time: now, quietAt: quietAt(), wait }));
    } else if (message.type === 'status') {
      const { type: _, ...status } = message;
      const arrived = status.listening && !page.status.listening;
      page.status = status;
      if (status.listening) this.#listening.add(page);
      else this.#listening.delete(page);
      if (arrived) onArrival?.();
    } else if (page.amens.allows(now)) {
      const { name } = page.status;
      this.#amens.count++;
      if (name && this.#amens.names.length < MAX_NAMES.amen) this.#amens.names.push(name);
    }
  }
}
