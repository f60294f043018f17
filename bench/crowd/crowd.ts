// Listeners with no browser. Each loads the page, holds a socket, probes the clock and fetches sound, as a page does.
import { setTimeout as sleep } from 'node:timers/promises';
import { probeInterval, retryInterval } from '../../src/sync/client/pacing.ts';
import type { ClientMessage, Playing, ServerMessage } from '../../src/sync/protocol/messages.ts';
import type { Scope } from '../support/scope.ts';
import { MediaFetcher, now, ParsedPlaylists } from './fetcher.ts';
import { HttpConnection, WebSocketConnection } from './wire.ts';

/** In seconds. Like a real phone, a listener is never so sure of the server's clock that it stops probing early. */
const CLOCK_UNCERTAINTY = 0.001;

interface RoomUrls {
  /** The room, ending in a slash. */
  room: URL;
  /** The same on a cache. */
  media?: URL;
}

export class Listener {
  readonly arrivedAt: number = now();
  joinedAt: number | undefined;
  /** When its socket was last greeted, and when it last heard how the room stands. */
  greetedAt: number | undefined;
  news: { at: number; playing: Playing | undefined } | undefined;
  readonly #crowd: Crowd;
  readonly #urls: RoomUrls;
  #socket: WebSocketConnection | undefined;
  #fetcher: MediaFetcher | undefined;
  /** The connection that brought the page, which a browser uses again for media. */
  #spare: HttpConnection | undefined;
  #timer: NodeJS.Timeout | undefined;
  #probes = 0;
  #wait = 0;
  #failures = 0;
  #closed = false;

  constructor(crowd: Crowd, urls: RoomUrls, pagePaths: readonly string[]) {
    this.#crowd = crowd;
    this.#urls = urls;
    void this.#load(pagePaths);
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
    this.#socket?.close();
    this.#spare?.close();
    this.#fetcher?.close();
  }

  async #load(paths: readonly string[]): Promise<void> {
    const { room, media } = this.#urls;
    const connection = new HttpConnection(Number(room.port));
    for (const path of paths) if ((await connection.get(path)).status !== 200) this.#crowd.failures++;
    if (media || this.#closed) connection.close();
    else this.#spare = connection;
    this.#connect();
  }

  #connect(): void {
    if (this.#closed) return;
    const { port, pathname } = this.#urls.room;
    this.#socket = new WebSocketConnection(Number(port), `${pathname}socket`, {
      onText: (text) => this.#receive(JSON.parse(text)),
      onClose: () => this.#after(retryInterval(this.#failures++), () => this.#connect()),
    });
  }

  #after(seconds: number, action: () => void): void {
    clearTimeout(this.#timer);
    if (!this.#closed) this.#timer = setTimeout(action, seconds * 1000);
  }

  #send(message: ClientMessage): void {
    this.#socket?.send(JSON.stringify(message));
  }

  #probe(): void {
    this.#send({ type: 'ping', sent: performance.now() / 1000 });
    this.#after(probeInterval({ size: this.#probes++, uncertainty: CLOCK_UNCERTAINTY }, this.#wait), () =>
      this.#probe(),
    );
  }

  #receive(message: ServerMessage): void {
    if (message.type === 'hello') {
      this.greetedAt = now();
      this.#probes = 0;
      this.#send({ type: 'status', listening: true, inStep: true, trailing: 0 });
      this.#probe();
    } else if (message.type === 'pong') {
      this.#failures = 0;
      this.#wait = message.wait ?? 0;
    } else if (message.type === 'room') {
      this.news = { at: now(), playing: message.playing };
      this.#play(message.playing);
    }
  }

  #play(playing: Playing | undefined): void {
    if (playing && this.#fetcher?.playing.id === playing.id) {
      this.#fetcher.playing = playing;
      return;
    }
    const crowd = this.#crowd;
    const { room, media = room } = this.#urls;
    this.#fetcher?.close();
    this.#fetcher =
      playing &&
      new MediaFetcher(media, playing, crowd.playlists, this.#spare, {
        onJoined: () => {
          this.joinedAt ??= now();
        },
        onMargin: (seconds) => crowd.notePiece(seconds),
        onFailure: () => crowd.failures++,
      });
  }
}

export const hasJoined = ({ joinedAt }: Listener): boolean => joinedAt !== undefined;

export class Crowd {
  readonly listeners: Listener[] = [];
  readonly playlists: ParsedPlaylists = new ParsedPlaylists();
  /** Counts of requests that failed, of pieces of sound, and of those that came after their turn. */
  failures = 0;
  pieces = 0;
  late = 0;
  /** The fewest seconds that anyone had in hand when a piece came. */
  margin: number = Number.POSITIVE_INFINITY;

  static in(scope: Scope): Crowd {
    const crowd = new Crowd();
    scope.defer(() => crowd.close());
    return crowd;
  }

  /** Lets `count` more arrive, evenly over `seconds`. `media` is the room's address on a cache. */
  async admit(listenUrl: string, count: number, seconds: number, media?: string): Promise<void> {
    const response = await fetch(listenUrl);
    const assets = [...(await response.text()).matchAll(/(?:src|href)="(.*?)"/g)].map(([, url = '']) => url);
    // An edge has no page.
    const paths = (response.ok ? ['', ...assets] : [])
      .map((url) => new URL(url, listenUrl))
      .map((url) => url.pathname + url.search);
    const urls = { room: new URL(`${listenUrl}/`), media: media === undefined ? undefined : new URL(`${media}/`) };
    const from = now();
    for (let index = 0; index < count; index++) {
      const wait = from + (index * seconds) / count - now();
      if (wait > 0) await sleep(wait * 1000);
      this.listeners.push(new Listener(this, urls, paths));
    }
  }

  /** Waits until every listener passes `test`, or for `seconds` at most, and resolves to how many do. */
  async await(test: (listener: Listener) => boolean, seconds: number): Promise<number> {
    for (const end = now() + seconds; now() < end && !this.listeners.every(test); ) await sleep(100);
    return this.listeners.filter(test).length;
  }

  notePiece(margin: number): void {
    this.pieces++;
    if (margin < 0) this.late++;
    this.margin = Math.min(this.margin, margin);
  }

  close(): void {
    for (const listener of this.listeners) listener.close();
  }
}
