import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { clamp } from '../base/math.ts';
import type { Formats } from './live/multivariant.ts';
import { FULL_SOUND, LIGHT, mediaName } from './live/names.ts';
import { renderLivePlaylist, SEGMENT_SECONDS, SEGMENT_TICKS } from './live/playlist.ts';
import type { LiveStream } from './live/stream.ts';
import { LISTED_SEGMENTS, type LiveTrack, type StreamNumbering } from './live/track.ts';

/** RFC 8216bis 6.3.3: a player starts this many segments before the end of a playlist. */
const HELD_BACK = 3;

export interface TimeShiftArchiveOptions {
  folder: string;
  /** Resolves to whether this many more bytes may be written. */
  makeSpace(bytes: number): Promise<boolean>;
  /** A segment could not be written. Everything before it is dropped too, since the archive may have no gaps. */
  onGap(cause: unknown): void;
  /** `earliest` has moved. */
  onChange(): void;
}

interface KeptTrack {
  mediaType: string;
  init: Buffer | undefined;
  /** The segment after the last one on disk. */
  next: number;
  /** Where the track ended, in ticks, once all of it is on disk. */
  end?: number;
}

/** One broadcast's segments on disk, as one unbroken run up to the newest. */
export class TimeShiftArchive {
  readonly streamId: string;
  readonly formats: Formats;
  readonly #options: TimeShiftArchiveOptions;
  readonly #numbering: StreamNumbering;
  readonly #tracks = new Map<string, KeptTrack>();
  /** The bytes of each sequence number, over all the tracks. */
  readonly #sizes = new Map<number, number>();
  readonly #closing = new AbortController();
  readonly #copying: Promise<unknown>;
  #first: number;
  #bytes = 0;

  /**
   * Archives the segments that are made from now on. It needs no queue, since the stream keeps recent segments in
   * memory.
   */
  constructor(stream: LiveStream, options: TimeShiftArchiveOptions) {
    const { firstSequence, discontinuitySequence, startsAt } = stream.numbering;
    this.streamId = stream.id;
    this.formats = { sounds: stream.sounds, pictures: stream.pictures };
    this.#options = options;
    this.#numbering = { firstSequence, discontinuitySequence, startsAt };
    this.#first = Math.max(...stream.tracks().map(([, track]) => track.sequence));
    this.#copying = Promise.all(stream.tracks().map(([name, track]) => this.#copy(name, track)));
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** The media position from which it can be played. */
  get earliest(): number {
    return this.#first * SEGMENT_SECONDS;
  }

  get seconds(): number {
    return this.#sizes.size * SEGMENT_SECONDS;
  }

  track(name: string): Pick<KeptTrack, 'mediaType' | 'init'> | undefined {
    return this.#tracks.get(name);
  }

  async media(name: string, sequence: number): Promise<Buffer | undefined> {
    if (sequence < this.#first || sequence >= (this.#tracks.get(name)?.next ?? 0)) return undefined;
    return readFile(this.#pathOf(name, sequence)).catch(() => undefined);
  }

  /** How far behind `now` a playlist must be for a player to begin just before `time`, or at the earliest. */
  lagFor(time: number, now: number): number {
    const start = Math.max(time, this.#dateOf(this.#first) + 1);
    return Math.ceil(now - start - HELD_BACK * SEGMENT_SECONDS);
  }

  /** A track's playlist as it stood at `time`, in whole segments. Any player takes it for a live one. */
  playlist(name: string, time: number): string | undefined {
    const track = this.#tracks.get(name === LIGHT ? FULL_SOUND : name);
    if (!track || track.next <= this.#first) return undefined;
    const due = this.#first + Math.floor((time - this.#dateOf(this.#first)) / SEGMENT_SECONDS);
    const next = Math.min(track.next, Math.max(due, this.#first + HELD_BACK));
    const firstSequence = Math.max(this.#first, next - LISTED_SEGMENTS);
    const segments = Array.from({ length: next - firstSequence }, (_, index) => {
      const left = (track.end ?? Infinity) - (firstSequence + index) * SEGMENT_TICKS;
      return [{ ticks: clamp(left, 0, SEGMENT_TICKS), independent: true }];
    });
    const ended = track.end !== undefined && next === track.next;
    const place = { firstSequence, date: this.#dateOf(firstSequence) };
    return renderLivePlaylist({ ...this.#numbering, ...place, track: name, streamId: this.streamId, segments, ended });
  }

  /** Deletes this many of the oldest segments. */
  drop(segments: number): Promise<void> {
    return this.#dropBefore(this.#first + Math.min(segments, this.#sizes.size));
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#copying;
    await rm(this.#options.folder, { recursive: true, force: true }).catch(this.#options.onGap);
  }

  #dateOf(sequence: number): number {
    return this.#numbering.startsAt + (sequence - this.#numbering.firstSequence) * SEGMENT_SECONDS;
  }

  #pathOf(name: string, sequence: number): string {
    return join(this.#options.folder, mediaName(name, this.streamId, sequence));
  }

  async #copy(name: string, track: LiveTrack): Promise<void> {
    const kept: KeptTrack = { mediaType: track.mediaType, init: track.init, next: this.#first };
    this.#tracks.set(name, kept);
    for (; await track.finishes(kept.next, this.#closing.signal); kept.next++) {
      kept.init = track.init;
      try {
        if (kept.next >= this.#first) await this.#write(name, kept.next, track.media(kept.next));
      } catch (error) {
        this.#options.onGap(error);
        await this.#dropBefore(kept.next + 1);
      }
    }
    kept.end = track.time;
  }

  async #write(name: string, sequence: number, bytes: Buffer | undefined): Promise<void> {
    if (!bytes) throw new Error('the disk is too slow');
    if (!(await this.#options.makeSpace(bytes.length))) throw new Error('there is no room on the disk');
    this.#sizes.set(sequence, (this.#sizes.get(sequence) ?? 0) + bytes.length);
    this.#bytes += bytes.length;
    await mkdir(this.#options.folder, { recursive: true });
    await writeFile(this.#pathOf(name, sequence), bytes);
  }

  async #dropBefore(first: number): Promise<void> {
    const dropped = [...this.#sizes].filter(([sequence]) => sequence < first);
    this.#first = Math.max(this.#first, first);
    for (const [sequence, bytes] of dropped) {
      this.#sizes.delete(sequence);
      this.#bytes -= bytes;
    }
    if (dropped.length > 0) this.#options.onChange();
    for (const [sequence] of dropped) {
      // A file that cannot be removed now is removed with the folder, when the archive closes.
      for (const name of this.#tracks.keys()) await rm(this.#pathOf(name, sequence)).catch(() => {});
    }
  }
}
