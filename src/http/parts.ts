import type { Holdings } from '../access/holdings.ts';
import type { Keyring } from '../access/keyring.ts';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import type { Library } from '../library/library.ts';
import type { Waveforms } from '../library/waveforms.ts';
import type { WordStore } from '../library/words/store.ts';
import type { Catalogue } from '../rooms/catalogue.ts';
import type { Rooms } from '../rooms/rooms.ts';
import type { Services } from '../services/services.ts';
import type { Guard } from './guard.ts';
import type { Links } from './links.ts';

/** What the routes work on. Each file of routes picks those that it needs. */
export interface Parts {
  ffmpeg: Ffmpeg;
  clock: Clock;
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
}
