import { ClockEstimate } from '../../src/sync/clock-estimate.ts';
import type { ClientMessage, ServerMessage } from '../../src/sync/messages.ts';

/** The ceiling is low, because every second of waiting may be a second of silence. */
const RETRY_SECONDS = { first: 0.25, most: 3 };
/** A socket that leaves a question unanswered for this long is dead, whatever it says. */
const ANSWER_WITHIN_SECONDS = 8;
const GOOD_CLOCK_SECONDS = 0.0003;

const localTime = (): number => performance.now() / 1000;

export interface ConnectionEvents {
  onMessage(message: ServerMessage): void;
  /** `online` has changed. */
  onChange(): void;
}

/** A room's socket, kept open for good, and the server's clock as measured through it. */
export class Connection {
  online = false;
  quietAt: number | undefined;
  readonly #url: string;
  readonly #events: ConnectionEvents;
  readonly #clock = new ClockEstimate();
  #socket: WebSocket | undefined;
  #boot: string | undefined;
  #failures = 0;
  #askedAt: number | undefined;
  #dueAt = 0;
  #timer: number | undefined;

  constructor(roomUrl: string, events: ConnectionEvents) {
    this.#url = new URL('socket', roomUrl).href.replace(/^http/, 'ws');
    this.#events = events;
    this.beat();
  }

  /** Seconds on the server's clock; undefined until it has first answered. */
  now(): number | undefined {
    return this.#clock.serverTime(localTime());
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
    this.#wakeIn(this.#probeInterval());
  }

  /** Quick while the estimate is still gaining from it. Probes much closer together would queue behind each other. */
  #probeInterval(): number {
    const { size, uncertainty } = this.#clock;
    if (size < 15) return 0.05;
    if (size < 150 && uncertainty > GOOD_CLOCK_SECONDS) return size < 100 ? 0.05 : 0.2;
    return 1 + Math.random();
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

  /** The nearest lull is kept until it has passed, though later ones are already known. */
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
    // The random part keeps a whole congregation from coming back in the same instant.
    const longest = Math.min(RETRY_SECONDS.most, RETRY_SECONDS.first * 2 ** this.#failures++);
    this.#wakeIn(longest * (0.5 + Math.random() / 2));
    this.#events.onChange();
  }
}
