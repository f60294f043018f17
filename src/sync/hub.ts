import type { WebSocket } from 'ws';
import type { Cancel, Clock } from '../base/clock.ts';
import { Member } from './member.ts';
import type { ClientMessage, ListenerStatus, RoomView, ServerMessage } from './messages.ts';

/** Presence and Amens go out in batches, so that traffic grows no faster than the number of listeners. */
const BATCH_SECONDS = 0.5;
const MOST_NAMES = { present: 50, amen: 3 };
const HEARTBEAT_SECONDS = 20;

/** What a hub needs of its room. */
export interface HubRoom {
  view(): RoomView;
  /** Everyone listening, with a page or without. */
  listeners(): number;
  quietAt(): number | undefined;
  onArrival(): void;
}

const encode = (message: ServerMessage): string => JSON.stringify(message);

/** The sockets of one room's open pages. An empty hub runs no timer. */
export class Hub {
  readonly #room: HubRoom;
  readonly #clock: Clock;
  readonly #boot: string;
  readonly #members = new Set<Member>();
  #timers: Cancel[] = [];
  #presence = '';
  #amens = { count: 0, names: [] as string[] };

  constructor(room: HubRoom, clock: Clock, boot: string) {
    this.#room = room;
    this.#clock = clock;
    this.#boot = boot;
  }

  /** What each page that is listening last said of itself. */
  listening(): ListenerStatus[] {
    return [...this.#members].map(({ status }) => status).filter(({ listening }) => listening);
  }

  add(socket: WebSocket): void {
    const member: Member = new Member(socket, this.#clock, (message) => this.#receive(member, message));
    this.#members.add(member);
    if (this.#members.size === 1) this.#startTimers();
    socket.on('close', () => {
      this.#members.delete(member);
      if (this.#members.size === 0) this.#stopTimers();
    });
    member.send(encode({ type: 'hello', boot: this.#boot }));
    member.send(encode({ type: 'room', ...this.#room.view() }));
    member.send(this.#presence);
  }

  /** Tells every page how the room now stands. */
  announce(): void {
    if (this.#members.size > 0) this.#sendAll(encode({ type: 'room', ...this.#room.view() }));
  }

  close(): void {
    this.#stopTimers();
    for (const member of this.#members) member.close();
  }

  #receive(member: Member, message: ClientMessage): void {
    const now = this.#clock.now();
    if (message.type === 'ping') {
      member.send(encode({ type: 'pong', sent: message.sent, time: now, quietAt: this.#room.quietAt() }));
    } else if (message.type === 'status') {
      const { type: _, ...status } = message;
      const arrived = status.listening && !member.status.listening;
      member.status = status;
      if (arrived) this.#room.onArrival();
    } else if (member.amens.allows(now)) {
      const { name } = member.status;
      this.#amens.count++;
      if (name && this.#amens.names.length < MOST_NAMES.amen) this.#amens.names.push(name);
    }
  }

  #startTimers(): void {
    this.#presence = this.#currentPresence();
    this.#timers = [
      this.#clock.every(BATCH_SECONDS, () => this.#sendBatch()),
      this.#clock.every(HEARTBEAT_SECONDS, () => {
        for (const member of this.#members) member.checkAlive();
      }),
    ];
  }

  #stopTimers(): void {
    for (const cancel of this.#timers) cancel();
  }

  #currentPresence(): string {
    const names = this.listening().flatMap(({ name }) => name ?? []);
    return encode({ type: 'presence', listeners: this.#room.listeners(), names: names.slice(0, MOST_NAMES.present) });
  }

  #sendBatch(): void {
    const presence = this.#currentPresence();
    if (presence !== this.#presence) this.#sendAll(presence);
    this.#presence = presence;
    if (this.#amens.count > 0) this.#sendAll(encode({ type: 'amen', ...this.#amens }));
    this.#amens = { count: 0, names: [] };
  }

  #sendAll(json: string): void {
    for (const member of this.#members) member.send(json);
  }
}
