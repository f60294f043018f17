import type { Server } from 'node:http';
import { join } from 'node:path';
import type { AddressRules } from '../access/address-rules.ts';
import { Keyring } from '../access/keyring.ts';
import { Ownership } from '../access/ownership.ts';
import { Sharing } from '../api/sharing.ts';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import { Bibles } from '../bibles/bibles.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { TIME_SHIFT_BYTES, TimeShift } from '../hls/time-shift.ts';
import { Guard } from '../http/guard.ts';
import type { Links } from '../http/links.ts';
import { Library } from '../library/library.ts';
import { RevisionStore } from '../library/revision-store.ts';
import { Waveforms } from '../library/waveforms.ts';
import { TrackWords } from '../library/words/track-words.ts';
import { ListenerCaps } from '../listen/caps/listener-caps.ts';
import { Catalogue } from '../rooms/catalogue.ts';
import { OutputReports } from '../rooms/output-reports.ts';
import { RecordingFolder } from '../rooms/recording/recording-folder.ts';
import { RecordingStore } from '../rooms/recording/recording-store.ts';
import { RoomStore } from '../rooms/room-store.ts';
import { Rooms } from '../rooms/rooms.ts';
import { Programmes } from '../services/programmes.ts';
import { ServiceLinks } from '../services/service-links.ts';
import { Services } from '../services/services.ts';
import type { Database } from '../store/database.ts';
import { DATA, type DataFolder, REMADE } from '../store/folder.ts';
import { Slates } from '../video/slate.ts';
import type { Own } from './clean-up.ts';
import type { Settings } from './settings.ts';

/** What a server takes from the world around it. */
export interface ServerEnvironment {
  ffmpeg: Ffmpeg;
  log: Log;
  clock: Clock;
  wallTime(): number;
  adminToken?: string;
  s3Keys?: { id: string; secret: string };
  /** Whether a new data folder is given a service of evening prayer. */
  starterService?: boolean;
}

/** What exists before the core is built: the data folder is open, and the ports are listening. */
export interface Foundation extends ServerEnvironment {
  settings: Settings;
  folder: DataFolder;
  adminToken: string;
  http: Server;
  links: Links;
  addresses: AddressRules;
}

/** Everything that routes and features can ask for. Each declares the few parts of it that it needs. */
export interface Core extends Foundation {
  database: Database;
  library: Library;
  bibles: Bibles;
  words: TrackWords;
  waveforms: Waveforms;
  programmes: Programmes;
  services: Services;
  serviceLinks: ServiceLinks;
  catalogue: Catalogue;
  recordingStore: RecordingStore;
  slates: Slates;
  rooms: Rooms;
  outputReports: OutputReports;
  keyring: Keyring;
  ownership: Ownership;
  caps: ListenerCaps;
  guard: Guard;
  sharing: Sharing;
  revisions: RevisionStore;
}

/** Builds the object graph, each part after those that it uses. */
export function buildCore(foundation: Foundation, own: Own): Core {
  const { settings, folder, adminToken, http, links, addresses, ffmpeg, log, clock, wallTime } = foundation;
  const { database } = folder;
  const library = own(new Library({ folder, ffmpeg, log, allowPrivateUrls: settings.allowPrivateUrls }));
  const bibles = own(new Bibles(folder));
  const cacheBytes = settings.cacheGb && settings.cacheGb * 1e9;
  const programmes = own(new Programmes({ folder, ffmpeg, library, cacheBytes }));
  const services = own(new Services({ database, library, programmes, log }));
  const serviceLinks = new ServiceLinks(services, programmes);
  const words = new TrackWords(database, library);
  const catalogue = new Catalogue({ library, services, programmes, words, ffmpeg });
  const waveforms = own(new Waveforms(database, library));
  const keyring = new Keyring(database, adminToken, clock);
  const ownership = new Ownership(database);

  const recordingStore = new RecordingStore(database);
  const recordings = own(
    new RecordingFolder({
      folder: join(folder.path, DATA.recordings),
      store: recordingStore,
      rooms: new RoomStore(database),
      library,
      catalogue,
      wallTime,
      log,
    }),
  );
  const maxBytes = (settings.timeShiftGb ?? TIME_SHIFT_BYTES / 1e9) * 1e9;
  const timeShift = own(new TimeShift({ folder: join(folder.path, REMADE.timeShift), maxBytes, clock, log }));
  const slates = own(new Slates(ffmpeg));
  const rooms = own(new Rooms({ database, catalogue, recordings, timeShift, slates, ffmpeg, clock, wallTime, log }));
  library.uses.add((id) => rooms.usesOf(id));
  // A scheduled track cannot be deleted. A scheduled service can, and its place in the schedule goes with it.
  services.uses.add((id) => rooms.usesOf(id).map((use) => ({ ...use, goesWithIt: true })));

  const sharing = new Sharing({ library, services, ownership, keyring });
  const revisions = new RevisionStore(database);
  const caps = own(new ListenerCaps({ settings, clock, http, rooms }));
  const guard = new Guard({ keyring, ownership, addresses, caps, links });
  return {
    ...foundation,
    ...{ database, library, bibles, words, waveforms, programmes, services, serviceLinks, catalogue, recordingStore },
    ...{ slates, rooms, outputReports: new OutputReports(), keyring, ownership, sharing, revisions, caps, guard },
  };
}
