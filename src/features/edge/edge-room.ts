import type { WebSocket } from 'ws';
import type { Clock } from '../../base/clock.ts';
import type { ListenerStatus } from '../../sync/protocol/messages.ts';
import type { EdgeCounts } from '../../sync/server/listener-hub.ts';
import { ListenerSockets, MAX_NAMES } from '../../sync/server/listener-sockets.ts';
import type { EdgeRoomState } from './messages.ts';

/** The host needs to know of the longest delay first, and the others of names. */
const interestOf = ({ trailing = 0, name }: ListenerStatus): number => 2 * trailing + (name ? 1 : 0);

/** One room as an edge has it: the server's latest word, and the pages that are connected here. */
export class EdgeRoom {
  quietAt: number | undefined;
  #state: EdgeRoomState;
  readonly #pages: ListenerSockets;
  /** Whether the server has yet to hear that the last page has gone. */
  #emptied = false;

  constructor(state: EdgeRoomState, clock: Clock) {
    this.#state = state;
    const onEmpty = (): void => {
      this.#emptied = true;
    };
    this.#pages = new ListenerSockets({ clock, quietAt: () => this.quietAt, onEmpty });
  }

  get lock(): string | undefined {
    return this.#state.lock;
  }

  add(socket: WebSocket): void {
    const { hello, room, presence } = this.#state;
    this.#pages.add(socket, [hello, room, presence]);
  }

  /** Pages are sent `message`, and whatever else they have missed. */
  update(state: EdgeRoomState, message?: string): void {
    const before = this.#state;
    this.#state = state;
    // Everyone came in under the old rule. Those whom the new one lets in are back in a moment.
    if (state.lock !== undefined && state.lock !== before.lock) this.#pages.close();
    const changed = [state.room, state.presence].filter((json) => json !== before.room && json !== before.presence);
    for (const json of new Set(message ? [...changed, message] : changed)) this.#pages.send(json);
  }

  /** Absent while there is nothing to report. */
  takeTally(): EdgeCounts | undefined {
    if (this.#pages.pages === 0 && !this.#emptied) return undefined;
    this.#emptied = false;
    const statuses = this.#pages.statuses().sort((a, b) => interestOf(b) - interestOf(a));
    return {
      listeners: statuses.length,
      sample: statuses.slice(0, MAX_NAMES.present),
      amens: this.#pages.takeAmens(),
    };
  }

  close(): void {
    this.#pages.close();
  }
}
