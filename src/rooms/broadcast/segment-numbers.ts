import type { Log } from '../../base/log.ts';
import { SEGMENT_SECONDS } from '../../hls/live/playlist.ts';
import type { LiveTrackOptions } from '../../hls/live/track.ts';
import type { RoomStore, SavedNumbering } from '../room-store.ts';

/** One write to the database covers about three minutes of segments. */
const RESERVED_AT_ONCE = 100;
/**
 * The next broadcast skips this many numbers, which is the most that the one before can still use while it fades out.
 */
const LEFT_TO_THE_LAST = 4;

/** Hands out a room's segment numbers. They are reserved on disk before use, so even a crash repeats none. */
export class SegmentNumbers {
  readonly #roomId: string;
  readonly #store: RoomStore;
  readonly #log: Log;
  #saved: SavedNumbering;
  #next: number;

  constructor(roomId: string, store: RoomStore, log: Log) {
    this.#roomId = roomId;
    this.#store = store;
    this.#log = log;
    this.#saved = store.numbering(roomId);
    this.#next = this.#saved.nextSequence;
  }

  beginStream(): Pick<LiveTrackOptions, 'firstSequence' | 'discontinuitySequence' | 'onSegment'> {
    const firstSequence = this.#next;
    const { broadcasts } = this.#saved;
    this.#save({ nextSequence: firstSequence + RESERVED_AT_ONCE, broadcasts: broadcasts + 1 });
    this.#use(firstSequence);
    return { firstSequence, discontinuitySequence: broadcasts, onSegment: (sequence) => this.#use(sequence) };
  }

  /** For a broadcast that has been ended, but has `seconds` to play before its fade. */
  leaveRoomFor(seconds: number): void {
    const latest = this.#next - 1 - LEFT_TO_THE_LAST;
    this.#use(latest + Math.ceil(seconds / SEGMENT_SECONDS));
  }

  #use(sequence: number): void {
    this.#next = Math.max(this.#next, sequence + 1 + LEFT_TO_THE_LAST);
    if (this.#next < this.#saved.nextSequence) return;
    this.#save({ ...this.#saved, nextSequence: this.#next + RESERVED_AT_ONCE });
  }

  /** A full disk must not stop the sound. */
  #save(numbering: SavedNumbering): void {
    this.#saved = numbering;
    try {
      this.#store.saveNumbering(this.#roomId, numbering);
    } catch (error) {
      this.#log.error({ err: error }, 'could not save the segment numbers');
    }
  }
}
