import { join } from 'node:path';
import { AddressRules } from '../access/address-rules.ts';
import { Keyring } from '../access/keyring.ts';
import { Ownership } from '../access/ownership.ts';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import type { Settings } from '../cli/settings/flags.ts';
import { EdgeUpdates } from '../features/edge/edge-updates.ts';
import { Inputs } from '../features/inputs/feature.ts';
import { Mirror } from '../features/mirror/feature.ts';
import { Podcast } from '../features/podcast/podcast.ts';
import { Outputs } from '../features/radio/mp3-streams.ts';
import { SongLog } from '../features/song-log/song-log.ts';
import { StatusReporter } from '../features/status/status-reporter.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { TIME_SHIFT_BYTES, TimeShift } from '../hls/time-shift.ts';
import { Guard } from '../http/guard.ts';
import type { Links } from '../http/links.ts';
import { Library } from '../library/library.ts';
import { Waveforms } from '../library/waveforms.ts';
import { TrackWords } from '../library/words/track-words.ts';
import { ListenerCaps } from '../listen/caps/listener-caps.ts';
import { Catalogue } from '../rooms/catalogue.ts';
import { RecordingFolder } from '../rooms/recording/recording-folder.ts';
import { Rooms } from '../rooms/rooms.ts';
import { Services } from '../services/services.ts';
import { openDataFolder } from '../store/folder.ts';
import { Slates } from '../video/slate.ts';
import { type AdminToken, loadAdminToken } from './admin-token.ts';
import { type Own, withCleanUp } from './clean-up.ts';
import { isEveryAddress, listen, reachableHost } from './network.ts';
import { openRtmpServers } from './rtmp-servers.ts';
import { serveSite } from './site.ts';
import { createWebServer } from './web-server.ts';

/** What a server takes from the world around it. */
export interface ServerEnvironment {
  ffmpeg: Ffmpeg;
  log: Log;
  clock: Clock;
  wallTime(): number;
  adminToken?: string;
  s3Keys?: { id: string; secret: string };
}

export interface RunningServer {
  links: Links;
  rooms: Rooms;
  adminToken: AdminToken;
  /** Signs the admin in, until the server stops. */
  studioUrl: string;
  /** The one that it listens on, which behind a proxy is not the one in its links. */
  port: number;
  /** Resolves once every socket, timer and process is gone. */
  close(): Promise<void>;
}

async function assemble(settings: Settings, world: ServerEnvironment, own: Own): Promise<Omit<RunningServer, 'close'>> {
  const { ffmpeg, log, clock, wallTime } = world;
  const folder = openDataFolder(settings.data);
  const database = own(folder.database);
  const adminToken = loadAdminToken(folder.path, world.adminToken);

  // The ports come before the rest, so that a second start by mistake stops without touching what the first one uses.
  const http = createWebServer(settings);
  const web = own({ close: () => http.close().closeAllConnections() });
  const addresses = new AddressRules(settings);
  const port = await listen(http, settings.host, settings.port, '--port');
  const rtmp = own(
    await openRtmpServers(settings, { ...world, addresses, admit: (key, source) => rooms.admit(key, source) }),
  );
  const host = reachableHost(settings.host);
  const scheme = settings.tlsCert ? 'https' : 'http';
  const publicHost = settings.publicUrl ? new URL(settings.publicUrl).hostname : host;
  const links: Links = {
    http: () => settings.publicUrl ?? `${scheme}://${host}:${port}`,
    rtmp: () => `rtmp://${publicHost}:${rtmp.port}/live`,
    rtmps: () => (rtmp.securePort ? `rtmps://${publicHost}:${rtmp.securePort}/live` : undefined),
    media: () => settings.mediaUrl,
  };

  const library = own(new Library({ folder, ffmpeg, log, allowPrivateUrls: settings.allowPrivateUrls }));
  const cacheBytes = settings.cacheGb && settings.cacheGb * 1e9;
  const services = own(new Services({ folder, ffmpeg, library, log, cacheBytes }));
  const words = new TrackWords(database, library);
  const catalogue = new Catalogue(library, services, words, ffmpeg);
  const waveforms = own(new Waveforms(database, library));
  const keyring = new Keyring(database, adminToken.value, clock);
  const ownership = new Ownership(database);
  const onKept = (trackId: string, roomId: string): void => ownership.add('track', trackId, roomId);
  const recordings = own(
    new RecordingFolder({ folder: join(folder.path, 'recordings'), library, wallTime, log, onKept }),
  );
  const maxBytes = (settings.timeShiftGb ?? TIME_SHIFT_BYTES / 1e9) * 1e9;
  const timeShift = own(new TimeShift({ folder: join(folder.path, 'time-shift'), maxBytes, clock, log }));
  const slates = own(new Slates(ffmpeg));
  const rooms = own(new Rooms({ database, catalogue, recordings, timeShift, slates, ffmpeg, clock, wallTime, log }));
  library.addUsers((trackId) => rooms.usersOf(trackId));

  const stores = { folder, database, keyring, ownership, library, waveforms, words, services, catalogue };
  const core = { ...world, ...stores, settings, links, addresses, recordings, slates, rooms };
  const ways = {
    inputs: own(new Inputs(core)),
    outputs: own(new Outputs(core)),
    podcast: own(new Podcast(core)),
    songLog: own(new SongLog(core)),
    mirror: own(new Mirror(core)),
    crowd: own(new ListenerCaps({ ...core, http })),
  };
  const monitor = new StatusReporter({ ...core, ...ways });
  const parts = { ...core, ...ways, monitor, guard: new Guard({ ...core, ...ways }) };
  // First to close: no request may start anything while the rest shuts down.
  own(serveSite(http, parts));
  own(rtmp);
  own(web);
  if (settings.redisUrl) own(await EdgeUpdates.open(settings.redisUrl, core));
  // Over plain HTTP, browsers offer the microphone to localhost alone.
  const isLocal = scheme === 'http' && !settings.publicUrl && isEveryAddress(settings.host);
  const studioUrl = `${isLocal ? `http://localhost:${port}` : links.http()}/studio#key=${keyring.startUpKey}`;
  return { links, rooms, adminToken, studioUrl, port };
}

/** Builds the object graph and starts listening. Its parts close in the reverse order, also if starting fails. */
export function startServer(settings: Settings, world: ServerEnvironment): Promise<RunningServer> {
  return withCleanUp((own) => assemble(settings, world, own));
}
