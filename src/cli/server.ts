import { createServer } from 'node:http';
import { join } from 'node:path';
import { Holdings } from '../access/holdings.ts';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { createApp } from '../http/app.ts';
import type { Links } from '../http/links.ts';
import { LiveRoutes } from '../http/live.ts';
import { pageRoutes } from '../http/pages.ts';
import { roomRoutes } from '../http/rooms.ts';
import { serviceRoutes } from '../http/services.ts';
import { sessionMediaRoutes } from '../http/session-media.ts';
import { acceptSockets } from '../http/sockets.ts';
import { trackRoutes } from '../http/tracks.ts';
import { wordRoutes } from '../http/words.ts';
import { RtmpIngest } from '../ingest/rtmp.ts';
import { Library } from '../library/library.ts';
import { WordStore } from '../library/words/store.ts';
import { Catalogue } from '../rooms/catalogue.ts';
import { Recordings } from '../rooms/recordings.ts';
import { Rooms } from '../rooms/rooms.ts';
import { Services } from '../services/services.ts';
import { openDataFolder } from '../store/folder.ts';
import { type AdminToken, loadAdminToken } from './admin-token.ts';
import { listen, reachableHost } from './network.ts';
import type { Settings } from './settings.ts';

/** Node's default of five minutes would cut off a long recording on a slow uplink. */
const REQUEST_WITHIN_MS = 6 * 3600 * 1000;
/** Longer than any gap between a player's requests, so that none of them pays for a new connection. */
const KEEP_ALIVE_MS = 30_000;

/** What a server takes from the world around it. */
export interface Surroundings {
  ffmpeg: Ffmpeg;
  log: Log;
  clock: Clock;
  wallTime(): number;
  adminToken?: string;
}

export interface RunningServer {
  links: Links;
  rooms: Rooms;
  adminToken: AdminToken;
  /** Resolves once every socket, timer and process is gone. */
  close(): Promise<void>;
}

type Own = <Part extends { close(): unknown }>(part: Part) => Part;

async function assemble(settings: Settings, world: Surroundings, own: Own): Promise<Omit<RunningServer, 'close'>> {
  const { ffmpeg, log, clock, wallTime } = world;
  const folder = openDataFolder(settings.data);
  const database = own(folder.database);
  const adminToken = loadAdminToken(folder.path, world.adminToken);

  // The ports come before the rest, so that a second start by mistake stops without touching what the first one uses.
  const http = createServer({ requestTimeout: REQUEST_WITHIN_MS, keepAliveTimeout: KEEP_ALIVE_MS });
  const web = own({ close: () => http.close().closeAllConnections() });
  const rtmp = own(new RtmpIngest({ ffmpeg, clock, log, admit: (key, source) => rooms.admit(key, source) }));
  const port = await listen(http, settings.host, settings.port, '--port');
  const rtmpPort = await listen(rtmp.server, settings.host, settings.rtmpPort, '--rtmp-port');
  const host = reachableHost(settings.host);
  const links: Links = {
    http: () => settings.publicUrl ?? `http://${host}:${port}`,
    rtmp: () => `rtmp://${settings.publicUrl ? new URL(settings.publicUrl).hostname : host}:${rtmpPort}/live`,
  };

  const library = own(new Library({ folder, ffmpeg, log, allowPrivateUrls: settings.allowPrivateUrls }));
  const cacheBytes = settings.cacheGb && settings.cacheGb * 1e9;
  const services = own(new Services({ folder, ffmpeg, library, log, cacheBytes }));
  const words = new WordStore(database, library);
  const catalogue = new Catalogue(library, services, words, ffmpeg);
  const holdings = new Holdings(database);
  const onKept = (trackId: string, roomId: string): void => holdings.add('track', trackId, roomId);
  const recordings = own(new Recordings({ folder: join(folder.path, 'recordings'), library, wallTime, log, onKept }));
  const rooms = own(new Rooms({ database, catalogue, recordings, ffmpeg, clock, wallTime, log }));
  library.addUsers((trackId) => rooms.usersOf(trackId));

  const routes = [
    ...pageRoutes(rooms, links),
    ...sessionMediaRoutes(rooms, catalogue),
    ...roomRoutes(rooms, links, clock),
    ...trackRoutes(library),
    ...wordRoutes(words),
    ...serviceRoutes(services, links.http),
  ];
  const app = createApp(routes, adminToken.value, log);
  const live = new LiveRoutes(rooms, clock, log);
  http.on('request', (request, response) => live.handle(request, response) || app(request, response));
  acceptSockets(http, rooms);
  // First to close: no request may start anything while the rest shuts down.
  own(rtmp);
  own(web);
  return { links, rooms, adminToken };
}

/** Builds the object graph and starts listening. Its parts close in the reverse order, also if starting fails. */
export async function startServer(settings: Settings, world: Surroundings): Promise<RunningServer> {
  const parts: { close(): unknown }[] = [];
  const own: Own = (part) => {
    parts.push(part);
    return part;
  };
  const close = async (): Promise<void> => {
    for (let part = parts.pop(); part; part = parts.pop()) await part.close();
  };
  try {
    return { ...(await assemble(settings, world, own)), close };
  } catch (error) {
    await close();
    throw error;
  }
}
