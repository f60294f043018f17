import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { EvensongError } from '../../base/errors.ts';
import { TARGET_DURATION } from '../../hls/live/playlist.ts';
import type { RenderedPlaylist } from '../../hls/rendered.ts';
import { acceptsGzip } from '../../http/request.ts';
import type { Room } from '../../rooms/room.ts';

/** The `Cache-Control` lifetime of each kind of answer. */
const LIFETIMES = {
  /** A file that never changes, because its name holds the id of its stream or session. */
  fixed: 'max-age=3600, immutable',
  /**
   * The answer to a blocking reload, whose URL names the part that it waited for, and so is asked for only around that
   * time.
   */
  awaited: `max-age=${6 * TARGET_DURATION}`,
  /** A player must ask again, but a cache may give one answer to all who ask within a second. */
  changing: 'max-age=0, s-maxage=1',
};

export type CacheLifetime = keyof typeof LIFETIMES;

interface MediaCallOptions {
  request: IncomingMessage;
  response: ServerResponse;
  room: Room;
  search: string | undefined;
  /** Whether anyone who has its address may have the answer. If not, a shared cache would let strangers in. */
  shared: boolean;
  fail(error: unknown): void;
}

/** One admitted request for a room's media. */
export class MediaCall {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly room: Room;
  readonly query: URLSearchParams;
  readonly fail: (error: unknown) => void;
  readonly #scope: string;

  constructor({ request, response, room, search, shared, fail }: MediaCallOptions) {
    this.request = request;
    this.response = response;
    this.room = room;
    this.query = new URLSearchParams(search);
    this.fail = fail;
    this.#scope = shared ? 'public' : 'private';
  }

  wholeNumber(name: string): number | undefined {
    const text = this.query.get(name);
    if (text === null) return undefined;
    if (!/^\d{1,15}$/.test(text)) throw new EvensongError('invalid', `${name} must be a whole number.`);
    return Number(text);
  }

  sendMedia(type: string, bytes: Buffer | undefined): void {
    if (bytes) this.#send({ 'Content-Type': type }, 'fixed', bytes);
    else this.fail(new EvensongError('not-found', 'This media is not in the stream.'));
  }

  sendPlaylist(playlist: RenderedPlaylist, lifetime: CacheLifetime): void {
    const gzip = acceptsGzip(this.request);
    const headers: OutgoingHttpHeaders = { 'Content-Type': 'application/vnd.apple.mpegurl', Vary: 'Accept-Encoding' };
    if (gzip) headers['Content-Encoding'] = 'gzip';
    this.#send(headers, lifetime, gzip ? playlist.gzipped : playlist.plain);
  }

  #send(headers: OutgoingHttpHeaders, lifetime: CacheLifetime, body: Buffer): void {
    headers['Content-Length'] = body.length;
    headers['Cache-Control'] = `${this.#scope}, ${LIFETIMES[lifetime]}`;
    headers['Access-Control-Allow-Origin'] = '*';
    this.response.writeHead(200, headers).end(body);
  }
}
