import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { EvensongError } from '../base/errors.ts';
import { parseName } from '../hls/live-names.ts';
import { TARGET_DURATION } from '../hls/live-playlist.ts';
import type { LiveTrack } from '../hls/live-track.ts';
import type { Room } from '../rooms/room.ts';
import type { Parts } from './parts.ts';
import { sendProblem } from './problem.ts';
import type { Endpoint } from './route.ts';

const LIVE_PATH = /^\/r\/([\w-]+)\/live(?:\.m3u8|\/([\w.-]+))(?:\?(.*))?$/;
/** RFC 8216bis 6.2.5.2: a request is held for at most three target durations. */
const HOLD_SECONDS = 3 * TARGET_DURATION;
const MOST_HELD = 20_000;

const PLAYLIST = 'application/vnd.apple.mpegurl';
const MEDIA_CACHE = 'max-age=3600, immutable';
/** The answer to a blocking reload belongs to its URL, so a cache may share it among everyone who asks. */
const BLOCKING_RELOAD_CACHE = `max-age=${6 * TARGET_DURATION}`;

const LIVE = { method: 'get', access: 'listener' } as const;

/** What `LiveRoutes` serves. */
export const LIVE_ENDPOINTS: readonly Endpoint[] = [
  { ...LIVE, path: '/r/:room/live.m3u8', summary: 'The broadcast, as a multivariant HLS playlist', produces: PLAYLIST },
  { ...LIVE, path: '/r/:room/live/:file', summary: 'The playlists and media that live.m3u8 leads to', produces: '*/*' },
];

type Needs = Pick<Parts, 'rooms' | 'guard' | 'clock' | 'log'>;

interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  room: Room;
  query: URLSearchParams;
  /** A shared cache would hand a locked room's sound to anyone. */
  scope: 'public' | 'private';
}

function send(response: ServerResponse, headers: OutgoingHttpHeaders, body: Buffer): void {
  response.writeHead(200, { ...headers, 'Content-Length': body.length }).end(body);
}

function wholeNumber(query: URLSearchParams, name: string): number | undefined {
  const text = query.get(name);
  if (text === null) return undefined;
  if (!/^\d{1,15}$/.test(text)) throw new EvensongError('invalid', `${name} must be a whole number.`);
  return Number(text);
}

/** A broadcast's playlists and media. Every listener calls these several times a second, so they bypass express. */
export class LiveRoutes {
  readonly #parts: Needs;

  constructor(parts: Needs) {
    this.#parts = parts;
  }

  /** Returns false if the request is for some other route. */
  handle(request: IncomingMessage, response: ServerResponse): boolean {
    const [, roomId, name, search] = LIVE_PATH.exec(request.url ?? '') ?? [];
    if (roomId === undefined || (request.method !== 'GET' && request.method !== 'HEAD')) return false;
    response.setHeader('Access-Control-Allow-Origin', '*');
    const { guard, rooms } = this.#parts;
    try {
      guard.admit(request, LIVE.access, { room: roomId });
      const scope = guard.isLocked(roomId) ? 'private' : 'public';
      this.#route({ request, response, room: rooms.get(roomId), query: new URLSearchParams(search), scope }, name);
    } catch (error) {
      sendProblem(response, error, this.#parts.log);
    }
    return true;
  }

  #route(exchange: Exchange, name: string | undefined): void {
    const { room, query } = exchange;
    if (name === undefined) {
      this.#multivariant(
        exchange,
        room.tuneIn().multivariant('all', (file) => `live/${file}`),
      );
      return;
    }
    const file = parseName(name);
    // A plain player that outlived a restart goes on with the new stream. A page is told of it by its socket.
    const follows = file?.type === 'playlist' && !query.has('synced');
    const stream = file && (room.findStream(file.streamId) ?? (follows ? room.tuneIn() : undefined));
    const track = file && stream?.track(file.subject);
    if (stream && file.type === 'playlist' && (file.subject === 'all' || file.subject === 'sound')) {
      this.#multivariant(
        exchange,
        stream.multivariant(file.subject, (uri) => (follows ? uri : `${uri}?synced=1`)),
      );
    } else if (!track || (file.type === 'media' && file.sequence > track.sequence + 1)) {
      throw new EvensongError('not-found', 'This is not part of the room’s broadcast. Load live.m3u8 again.');
    } else if (file.type === 'playlist') {
      this.#playlist(exchange, track);
    } else {
      this.#hold(exchange, track, file.type === 'media' ? file : { sequence: 0 }, () => {
        this.#media(exchange, track, file.type === 'media' ? track.media(file.sequence, file.part) : track.init);
      });
    }
  }

  #multivariant(exchange: Exchange, text: string): void {
    this.#count(exchange);
    send(exchange.response, { 'Content-Type': PLAYLIST, 'Cache-Control': 'no-cache' }, Buffer.from(text));
  }

  #media({ response, scope }: Exchange, track: LiveTrack, bytes: Buffer | undefined): void {
    if (bytes) send(response, { 'Content-Type': track.mediaType, 'Cache-Control': `${scope}, ${MEDIA_CACHE}` }, bytes);
    else sendProblem(response, new EvensongError('not-found', 'This media is not in the stream.'), this.#parts.log);
  }

  #count({ request, room, query }: Exchange): void {
    const player = `${request.headers['x-forwarded-for']?.slice(0, 100) ?? request.socket.remoteAddress} ${request.headers['user-agent']?.slice(0, 200)}`;
    room.noteRequest(query.has('synced') ? undefined : player);
  }

  #playlist(exchange: Exchange, track: LiveTrack): void {
    const { request, response, query, scope } = exchange;
    const sequence = wholeNumber(query, '_HLS_msn');
    const part = wholeNumber(query, '_HLS_part');
    // Both refusals are those of RFC 8216bis 6.2.5.2.
    if (sequence === undefined && part !== undefined) throw new EvensongError('invalid', '_HLS_part needs _HLS_msn.');
    if (sequence !== undefined && sequence > track.sequence + 1 && !track.ended) {
      throw new EvensongError('invalid', '_HLS_msn is more than two segments past the end of the playlist.');
    }
    if (!track.ended) this.#count(exchange);
    this.#hold(exchange, track, { sequence: sequence ?? 0, part }, () => {
      const gzip = /\bgzip\b(?!;q=0(?:,|$))/.test(request.headers['accept-encoding']?.toString() ?? '');
      const headers = {
        'Content-Type': PLAYLIST,
        'Cache-Control': sequence === undefined ? 'no-cache' : `${scope}, ${BLOCKING_RELOAD_CACHE}`,
        Vary: 'Accept-Encoding',
        ...(gzip && { 'Content-Encoding': 'gzip' }),
      };
      send(response, headers, track.playlist()[gzip ? 'gzipped' : 'plain']);
    });
  }

  #hold(
    { response }: Exchange,
    track: LiveTrack,
    until: { sequence: number; part?: number },
    answer: () => void,
  ): void {
    if (track.hasReached(until.sequence, until.part)) {
      answer();
      return;
    }
    if (track.waiting >= MOST_HELD) throw new EvensongError('unavailable', 'Too many players are waiting. Try again.');
    const stopWaiting = track.whenReached(until.sequence, until.part, () => {
      stopTimer();
      answer();
    });
    const stopTimer = this.#parts.clock.after(HOLD_SECONDS, () => {
      stopWaiting();
      sendProblem(response, new EvensongError('unavailable', 'The stream has not come that far.'), this.#parts.log);
    });
    response.once('close', () => {
      stopWaiting();
      stopTimer();
    });
  }
}
