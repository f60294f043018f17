import type { WebSocket } from 'ws';
import type { Clock } from '../../base/clock.ts';
import type { ListenerStatus } from '../../sync/protocol/messages.ts';
import type { EdgeCounts } from '../../sync/server/listener-hub.ts';
import { ListenerSockets, MAX_NAMES } from '../../sync/server/listener-sockets.ts';
import type { EdgeRoomState } from './messages.ts';

/**
 * Ranks listeners for the sample that is sent to the server: first those who trail the most, whom the host needs to
 * know of, then those with names, whom the other listeners are shown.
 */
const interestOf = ({ trailing = 0, name }: ListenerStatus): number => 2 * trailing + (name ? 1 : 0);

/**
 * One room as an edge knows it: the latest state that the server sent, and the pages that are connected to this edge.
 */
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

  /** Takes the room's new state. Pages are sent `message`, and any part of the state that has changed. */
  update(state: EdgeRoomState, message?: string): void {
    const before = this.#state;
    this.#state = state;
    // The passphrase is new, so every page was let in under an old rule. All are closed, and those that have the new
    // pass reconnect in a moment.
    if (state.lock !== undefined && state.lock !== before.lock) this.#pages.close();
    const changed = [state.room, state.presence].filter((json) => json !== before.room && json !== before.presence);
    for (const json of new Set(message ? [...changed, message] : changed)) this.#pages.send(json);
  }

  /** The counts for the next report, or undefined if there is nothing to report. Each Amen is given only once. */
  takeCounts(): EdgeCounts | undefined {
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
