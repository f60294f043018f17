import type { Addresses } from '../access/addresses.ts';
import type { Holdings } from '../access/holdings.ts';
import type { Keyring } from '../access/keyring.ts';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import type { Inputs } from '../inputs/inputs.ts';
import type { Library } from '../library/library.ts';
import type { Waveforms } from '../library/waveforms.ts';
import type { WordStore } from '../library/words/store.ts';
import type { Mirror } from '../mirror/mirror.ts';
import type { Monitor } from '../monitoring/monitor.ts';
import type { Outputs } from '../outputs/outputs.ts';
import type { PlayLog } from '../podcast/play-log.ts';
import type { Podcast } from '../podcast/podcast.ts';
import type { Catalogue } from '../rooms/catalogue.ts';
import type { Rooms } from '../rooms/rooms.ts';
import type { Services } from '../services/services.ts';
import type { Crowd } from './crowd.ts';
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
  holdings: Holdings;
  guard: Guard;
  library: Library;
  waveforms: Waveforms;
  words: WordStore;
  services: Services;
  catalogue: Catalogue;
  rooms: Rooms;
  addresses: Addresses;
  crowd: Crowd;
  inputs: Inputs;
  outputs: Outputs;
  podcast: Podcast;
  playLog: PlayLog;
  mirror: Mirror;
  monitor: Monitor;
}
