import { ClockEstimate } from '../../src/sync/client/clock-estimate.ts';
import { probeInterval, retryInterval } from '../../src/sync/client/pacing.ts';
import type { ClientMessage, ServerMessage } from '../../src/sync/protocol/messages.ts';

/**
 * A socket that leaves a probe unanswered for this long is taken for dead, even if the browser says that it is open.
 */
const ANSWER_WITHIN_SECONDS = 8;

export const localTime = (): number => performance.now() / 1000;

export interface ConnectionEvents {
  onMessage(message: ServerMessage): void;
  /** `online` has changed. */
  onChange(): void;
}

/** A room's socket, kept open for good, and the server's clock as measured through it. */
export class Connection {
  online = false;
  /** The server time at which the nearest pause in the sound is heard. */
  quietAt: number | undefined;
  readonly #url: string;
  readonly #events: ConnectionEvents;
  readonly #clock = new ClockEstimate();
  #socket: WebSocket | undefined;
  #boot: string | undefined;
  #failures = 0;
  #askedAt: number | undefined;
  #dueAt = 0;
  /** The seconds between probes that a busy server has asked for. */
  #wait = 0;
  #timer: number | undefined;

  constructor(roomUrl: string, events: ConnectionEvents) {
    this.#url = new URL('socket', roomUrl).href.replace(/^http/, 'ws');
    this.#events = events;
    this.beat();
  }

  /** Seconds on the server's clock; undefined until it has first answered. */
  now(local: number = localTime()): number | undefined {
    return this.#clock.serverTime(local);
  }

  /** Seconds by which `now` may be off. */
  get uncertainty(): number {
    return this.#clock.uncertainty;
  }

  send(message: ClientMessage): void {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  /** Does whatever is due: connecting, probing the clock, or giving up on a dead socket. */
  beat(): void {
    const now = localTime();
    if (this.#askedAt !== undefined && now > this.#askedAt + ANSWER_WITHIN_SECONDS) this.#lose();
    if (now < this.#dueAt) return;
    this.#askedAt ??= now;
    if (this.#socket) this.send({ type: 'ping', sent: now });
    else this.#connect();
    this.#wakeIn(probeInterval(this.#clock, this.#wait));
  }

  #wakeIn(seconds: number): void {
    this.#dueAt = localTime() + seconds;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.beat(), seconds * 1000 + 1);
  }

  #connect(): void {
    this.#socket = new WebSocket(this.#url);
    this.#socket.onclose = () => this.#lose();
    this.#socket.onmessage = ({ data }) => this.#receive(localTime(), JSON.parse(data));
  }

  #receive(received: number, message: ServerMessage): void {
    this.#askedAt = undefined;
    if (message.type === 'pong') {
      this.#clock.add({ sent: message.sent, server: message.time, received });
      this.#noteLull(message.quietAt ?? Infinity, message.time);
      this.#failures = 0;
      this.#wait = message.wait ?? 0;
    } else if (message.type === 'hello') {
      if (message.boot !== this.#boot) this.#clock.restart();
      this.#boot = message.boot;
      this.online = true;
      this.#wakeIn(0);
      this.#events.onChange();
    } else {
      this.#events.onMessage(message);
    }
  }

  /**
   * Keeps the time of the nearest pause in the sound until it has passed, even if the server has announced a later one.
   */
  #noteLull(at: number, now: number): void {
    if (this.quietAt === undefined || this.quietAt < now - 0.5 || at < this.quietAt) this.quietAt = at;
  }

  #lose(): void {
    if (this.#socket) {
      this.#socket.onclose = null;
      this.#socket.onmessage = null;
      this.#socket.close();
    }
    this.#socket = undefined;
    this.#askedAt = undefined;
    this.online = false;
    this.#wakeIn(retryInterval(this.#failures++));
    this.#events.onChange();
  }
}
