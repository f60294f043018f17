import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import type { TimeShift } from '../hls/time-shift.ts';
import type { Slates } from '../video/slate.ts';
import type { Catalogue } from './catalogue.ts';
import type { RecordingFolder } from './recording/recording-folder.ts';
import type { RoomStore } from './room-store.ts';
import type { SessionStore } from './session/session-store.ts';

/** What all the rooms of one server share. */
export interface RoomContext {
  ffmpeg: Ffmpeg;
  clock: Clock;
  /** Seconds since 1970 by the system's clock, which may be stepped. Only schedules and saved instants use it. */
  wallTime(): number;
  /** An id for this run of the server. When it changes, pages know that `clock` may have too. */
  boot: string;
  log: Log;
  catalogue: Catalogue;
  recordings: RecordingFolder;
  slates: Slates;
  timeShift: TimeShift;
  rooms: RoomStore;
  sessions: SessionStore;
}

/** How far the server's clock is ahead of the wall clock. */
export function clockLead({ clock, wallTime }: Pick<RoomContext, 'clock' | 'wallTime'>): number {
  return clock.now() - wallTime();
}
