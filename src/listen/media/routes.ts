import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressRules } from '../../access/address-rules.ts';
import type { Keyring } from '../../access/keyring.ts';
import { BatchedQueue } from '../../base/batched-queue.ts';
import type { Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import type { Guard } from '../../http/guard.ts';
import type { Links } from '../../http/links.ts';
import { sendProblem } from '../../http/problem.ts';
import { isGetOrHead } from '../../http/request.ts';
import type { Endpoint } from '../../http/route.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { GeneratedFiles } from './generated-files.ts';
import { LightEncoder } from './light-encoder.ts';
import { LiveMedia } from './live.ts';
import { MediaCall } from './media-call.ts';
import { SessionMedia } from './session.ts';

const MEDIA_PATH =
  /^\/r\/([\w-]+)\/(?:live(?:\.m3u8|\/([\w.-]+))|session\/(\w+)(\/synced)?\/(?!words\.json)([\w.-]+))(?:\?(.*))?$/;

/**
 * How many requests are answered in each turn of the event loop. It is well over what one turn brings: a newcomer's
 * first six requests, and two for each held request that is answered. So in a rush it is newcomers who wait, to be
 * accepted, and not those who are already listening.
 */
const ANSWERED_AT_ONCE = 32;
const MAX_WAITING = 50_000;
const BUSY = 'The server is too busy. Try again.';

const MEDIA = { method: 'get', access: 'listener', produces: '*/*' } as const;

/** What `MediaRoutes` serves. */
export const MEDIA_ENDPOINTS: readonly Endpoint[] = [
  {
    ...MEDIA,
    path: '/r/:room/live.m3u8',
    summary: 'The broadcast, as a multivariant HLS playlist',
    query: LiveMedia.query,
    produces: 'application/vnd.apple.mpegurl',
  },
  { ...MEDIA, path: '/r/:room/live/:file', summary: 'The playlists and media that live.m3u8 leads to' },
  { ...MEDIA, path: '/r/:room/session/:session/:file', summary: 'A session in HLS: begin with index.m3u8' },
  {
    ...MEDIA,
    path: '/r/:room/session/:session/synced/:file',
    summary: 'The same after some silence, in which a page gets into step',
  },
];

interface Needs {
  rooms: Rooms;
  addresses: AddressRules;
  guard: Guard;
  keyring: Keyring;
  links: Links;
  clock: Clock;
  wallTime(): number;
  log: Log;
  ffmpeg: Ffmpeg;
}

function attempt(action: () => void, fail: (error: unknown) => void): void {
  try {
    action();
  } catch (error) {
    fail(error);
  }
}

/** A room's playlists and media. Every listener calls these up to several times a second, so they bypass express. */
export class MediaRoutes {
  readonly #needs: Needs;
  readonly #queue = new BatchedQueue(ANSWERED_AT_ONCE);
  readonly #live: LiveMedia;
  readonly #session: SessionMedia;
  readonly #light: LightEncoder;

  constructor(needs: Needs) {
    this.#needs = needs;
    const files = new GeneratedFiles();
    this.#light = new LightEncoder(needs.ffmpeg);
    this.#live = new LiveMedia(needs, files, this.#light);
    this.#session = new SessionMedia(files, this.#light);
  }

  close(): Promise<void> {
    return this.#light.close();
  }

  /** Returns false if the request is for some other route. `linkPass` is the pass that was in its address. */
  handle(request: IncomingMessage, response: ServerResponse, linkPass: string | undefined): boolean {
    const [, roomId, liveFile, session, synced, sessionFile = '', search] = MEDIA_PATH.exec(request.url ?? '') ?? [];
    if (roomId === undefined || !isGetOrHead(request)) return false;
    const { guard, keyring, links, rooms, log } = this.#needs;
    const fail = (error: unknown): void => {
      if (!response.headersSent) response.setHeader('Access-Control-Allow-Origin', '*');
      sendProblem(response, error, log);
    };
    const serve = (): void => {
      // The client may have gone while the request was queued, or the server may be stopping.
      if (request.socket.destroyed) return;
      guard.admit(request, MEDIA.access, { room: roomId });
      const room = rooms.get(roomId);
      const pass = keyring.passOf(room.record.id);
      // A locked room's media may go into a shared cache only if the pass is in its address, which makes the cache as
      // safe as the link. Even then it is marked public only if the operator has set up a cache.
      const shared = pass === undefined || (pass === linkPass && links.media() !== undefined);
      const call = new MediaCall({ request, response, room, search, shared, fail });
      if (session === undefined) this.#live.serve(call, liveFile);
      else this.#session.serve(call, session, synced !== undefined, sessionFile).catch(fail);
    };
    if (this.#queue.waiting >= MAX_WAITING) fail(new EvensongError('unavailable', BUSY));
    else this.#queue.take(() => attempt(serve, fail));
    return true;
  }
}
