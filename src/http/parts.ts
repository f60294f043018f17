import type { AddressRules } from '../access/addresses.ts';
import type { Ownership } from '../access/holdings.ts';
import type { Keyring } from '../access/keyring.ts';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import type { Inputs } from '../inputs/inputs.ts';
import type { Library } from '../library/library.ts';
import type { Waveforms } from '../library/waveforms.ts';
import type { TrackWords } from '../library/words/store.ts';
import type { Mirror } from '../mirror/mirror.ts';
import type { StatusReporter } from '../monitoring/monitor.ts';
import type { Outputs } from '../outputs/outputs.ts';
import type { SongLog } from '../podcast/play-log.ts';
import type { Podcast } from '../podcast/podcast.ts';
import type { Catalogue } from '../rooms/catalogue.ts';
import type { Rooms } from '../rooms/rooms.ts';
import type { Services } from '../services/services.ts';
import type { ListenerCaps } from './crowd.ts';
import type { Guard } from './guard.ts';
import type { Links } from './links.ts';

/** What the routes work on. Each file of routes picks those that it needs. */
export interface Parts {
  ffmpeg: Ffmpeg;
  clock: Clock;
  wallTime(): number;
  log: Log;
  links: Links;
  keyring: Keyring;
  ownership: Ownership;
  guard: Guard;
  library: Library;
  waveforms: Waveforms;
  words: TrackWords;
  services: Services;
  catalogue: Catalogue;
  rooms: Rooms;
  addresses: AddressRules;
  crowd: ListenerCaps;
  inputs: Inputs;
  outputs: Outputs;
  podcast: Podcast;
  songLog: SongLog;
  mirror: Mirror;
  monitor: StatusReporter;
}
