import type { Cancel } from '../../base/clock.ts';
import { RenderedPlaylist } from '../rendered.ts';
import { LIGHT } from './names.ts';
import {
  type ListedPart,
  type LivePlaylist,
  type RenditionReport,
  renderLivePlaylist,
  SEGMENT_SECONDS,
  SEGMENT_TICKS,
} from './playlist.ts';

/** Nearly a minute: the longest room delay, plus the longest delay that a weak link adds. */
export const LISTED_SEGMENTS = 27;
/** RFC 8216bis 6.2.2: a segment stays available for a playlist's length after it leaves the playlist. */
const KEPT_SEGMENTS = 2 * LISTED_SEGMENTS + 1;

/** What all the tracks of a stream share. */
export interface StreamNumbering {
  firstSequence: number;
  discontinuitySequence: number;
  /** The server time of the first sample. */
  startsAt: number;
  /** Called before the first byte of each segment can be fetched. */
  onSegment?(sequence: number): void;
}

export interface LiveTrackOptions extends StreamNumbering {
  name: string;
  mediaType: string;
  streamId: string;
  /** In ticks. */
  partTarget: number;
  others(): readonly LiveTrack[];
}

interface Part extends ListedPart {
  bytes: Buffer;
}

interface Segment {
  parts: Part[];
  bytes: Buffer;
}

/** One rendition's recent parts and segments, in memory, and the requests that are waiting for its next ones. */
export class LiveTrack {
  /** Set before the first part. */
  init: Buffer | undefined;
  readonly #options: LiveTrackOptions;
  readonly #segments: Segment[] = [];
  readonly #watchers = new Set<() => void>();
  #parts: Part[] = [];
  #time: number;
  #sequence: number;
  #ended = false;
  #playlist: RenderedPlaylist | undefined;
  #lightPlaylist: RenderedPlaylist | undefined;

  constructor(options: LiveTrackOptions) {
    this.#options = options;
    this.#sequence = options.firstSequence;
    this.#time = options.firstSequence * SEGMENT_TICKS;
  }

  get mediaType(): string {
    return this.#options.mediaType;
  }

  /** The number of the segment being made. */
  get sequence(): number {
    return this.#sequence;
  }

  /** The timestamp of the next part, in ticks. It follows from the sequence number, so it never goes back either. */
  get time(): number {
    return this.#time;
  }

  get ended(): boolean {
    return this.#ended;
  }

  /** How many requests are being held. */
  get waiting(): number {
    return this.#watchers.size;
  }

  /** A part must not reach across the end of a segment. */
  add(part: Part): void {
    if (this.#parts.length === 0) this.#options.onSegment?.(this.#sequence);
    this.#parts.push(part);
    this.#time += part.ticks;
    if (this.#time % SEGMENT_TICKS === 0) this.#closeSegment();
    this.#changed();
  }

  end(): void {
    if (this.#parts.length > 0) this.#closeSegment();
    this.#ended = true;
    this.#changed();
  }

  /** Whether the track has come as far as this part, or as this whole segment, or never will. */
  hasReached(sequence: number, part?: number): boolean {
    if (this.#ended || this.#segments.length === 0) return this.#ended;
    if (part === undefined) return sequence < this.#sequence;
    if (sequence === this.#sequence) return part < this.#parts.length;
    // 6.2.5.2: a part past the end of its segment stands for the first part of the next one.
    if (sequence === this.#sequence - 1) return part < this.#partsOf(sequence).length || this.#parts.length > 0;
    return sequence < this.#sequence;
  }

  /** Calls `action` once, as soon as `hasReached` holds. */
  whenReached(sequence: number, part: number | undefined, action: () => void): Cancel {
    const watcher = (): void => {
      if (!this.hasReached(sequence, part)) return;
      this.#watchers.delete(watcher);
      action();
    };
    this.#watchers.add(watcher);
    watcher();
    return () => this.#watchers.delete(watcher);
  }

  /** Resolves to true once this segment is whole, or to false once it never will be or `signal` is aborted. */
  finishes(sequence: number, signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const answer = (): void => resolve(!signal.aborted && sequence < this.#sequence);
      if (signal.aborted) return answer();
      signal.addEventListener('abort', answer, { once: true });
      this.whenReached(sequence, undefined, () => {
        signal.removeEventListener('abort', answer);
        answer();
      });
    });
  }

  /** Whether this segment is in memory, or is one of the next two. */
  holds(sequence: number): boolean {
    return sequence >= this.#sequence - this.#segments.length && sequence <= this.#sequence + 1;
  }

  media(sequence: number, part?: number): Buffer | undefined {
    return (part === undefined ? this.#segment(sequence) : this.#partsOf(sequence)[part])?.bytes;
  }

  /** Rendered once for each change, however many listen. */
  playlist(): RenderedPlaylist {
    if (this.#playlist) return this.#playlist;
    const { name, partTarget, others } = this.#options;
    const edge = {
      partTarget,
      longestTarget: Math.max(...others().map((track) => track.#options.partTarget)),
      open: this.#parts,
      reports: others().flatMap((track) => (track === this ? [] : track.#report())),
    };
    this.#playlist = new RenderedPlaylist(renderLivePlaylist({ ...this.#listing(), track: name, edge }));
    return this.#playlist;
  }

  /** The same segments under the names of the light rendition. It has no parts, which cost a weak link too much. */
  lightPlaylist(): RenderedPlaylist {
    this.#lightPlaylist ??= new RenderedPlaylist(
      renderLivePlaylist({ ...this.#listing(), track: LIGHT, blocks: true }),
    );
    return this.#lightPlaylist;
  }

  #listing(): Omit<LivePlaylist, 'track'> {
    const { startsAt, firstSequence: origin } = this.#options;
    const listed = this.#segments.slice(-LISTED_SEGMENTS);
    const firstSequence = this.#sequence - listed.length;
    return {
      ...this.#options,
      firstSequence,
      date: startsAt + (firstSequence - origin) * SEGMENT_SECONDS,
      segments: listed.map(({ parts }) => parts),
      ended: this.#ended,
    };
  }

  #report(): RenditionReport[] {
    const sequence = this.#parts.length > 0 ? this.#sequence : this.#sequence - 1;
    const part = this.#partsOf(sequence).length - 1;
    return part < 0 ? [] : [{ track: this.#options.name, sequence, part }];
  }

  #segment(sequence: number): Segment | undefined {
    return this.#segments[this.#segments.length - (this.#sequence - sequence)];
  }

  #partsOf(sequence: number): Part[] {
    return sequence === this.#sequence ? this.#parts : (this.#segment(sequence)?.parts ?? []);
  }

  #closeSegment(): void {
    const bytes = Buffer.concat(this.#parts.map((part) => part.bytes));
    // The parts become views of their segment, so that nothing is held twice.
    let end = 0;
    for (const part of this.#parts) {
      end += part.bytes.length;
      part.bytes = bytes.subarray(end - part.bytes.length, end);
    }
    this.#segments.push({ parts: this.#parts, bytes });
    if (this.#segments.length > KEPT_SEGMENTS) this.#segments.shift();
    this.#parts = [];
    this.#sequence++;
  }

  #changed(): void {
    this.#playlist = undefined;
    this.#lightPlaylist = undefined;
    for (const watcher of this.#watchers) watcher();
  }
}
