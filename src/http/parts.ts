import type { AddressRules } from '../access/address-rules.ts';
import type { Keyring } from '../access/keyring.ts';
import type { Ownership } from '../access/ownership.ts';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import type { Inputs } from '../features/inputs/feature.ts';
import type { Mirror } from '../features/mirror/feature.ts';
import type { Podcast } from '../features/podcast/podcast.ts';
import type { Outputs } from '../features/radio/mp3-streams.ts';
import type { SongLog } from '../features/song-log/song-log.ts';
import type { StatusReporter } from '../features/status/status-reporter.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import type { Library } from '../library/library.ts';
import type { Waveforms } from '../library/waveforms.ts';
import type { TrackWords } from '../library/words/track-words.ts';
import type { ListenerCaps } from '../listen/caps/listener-caps.ts';
import type { Catalogue } from '../rooms/catalogue.ts';
import type { Rooms } from '../rooms/rooms.ts';
import type { Services } from '../services/services.ts';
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
