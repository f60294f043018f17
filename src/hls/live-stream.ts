import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { AacFrame } from '../audio/aac.ts';
import type { Cancel } from '../base/clock.ts';
import { LONGEST_PART_FRAMES, renderLivePlaylist, SEGMENT_FRAMES, SEGMENT_SECONDS } from './live-playlist.ts';
import { mediaChunk } from './mp4.ts';

/** Nearly a minute: the longest room delay, plus the longest delay that a weak link adds. */
const LISTED_SEGMENTS = 27;
/** RFC 8216bis 6.2.2: a segment stays available for a playlist's length after it leaves the playlist. */
const KEPT_SEGMENTS = 2 * LISTED_SEGMENTS + 1;

export interface LiveStreamOptions {
  firstSequence: number;
  discontinuitySequence: number;
  /** The server time of the first sample. */
  startsAt: number;
  /** Called before the first byte of each segment can be fetched. */
  onSegment?(sequence: number): void;
}

interface Part {
  frames: number;
  bytes: Buffer;
}

interface Segment {
  parts: Part[];
  bytes: Buffer;
}

export interface RenderedPlaylist {
  plain: Buffer;
  gzipped: Buffer;
}

/** Cuts AAC frames into parts and segments, and keeps the recent ones in memory. */
export class LiveStream {
  /** Part of every file name, so that no cache can confuse two broadcasts. */
  readonly id: string = randomBytes(5).toString('hex');
  /** Short parts reach listeners sooner. Long ones need fewer round trips, which a slow link depends on. */
  shortParts = false;
  readonly #options: LiveStreamOptions;
  readonly #segments: Segment[] = [];
  readonly #watchers = new Set<() => void>();
  #parts: Part[] = [];
  #frames: AacFrame[] = [];
  #framesInParts = 0;
  #sequence: number;
  #ended = false;
  #playlist: RenderedPlaylist | undefined;

  constructor(options: LiveStreamOptions) {
    this.#options = options;
    this.#sequence = options.firstSequence;
  }

  /** The media time of the first sample. It follows from the sequence number, so timestamps never go back either. */
  get startPosition(): number {
    return this.#options.firstSequence * SEGMENT_SECONDS;
  }

  /** The number of the segment being made. */
  get sequence(): number {
    return this.#sequence;
  }

  get ended(): boolean {
    return this.#ended;
  }

  /** How many requests are being held. */
  get waiting(): number {
    return this.#watchers.size;
  }

  append(frame: AacFrame): void {
    const count = this.#frames.push(frame);
    const segmentFull = this.#framesInParts + count === SEGMENT_FRAMES;
    if (!segmentFull && count < LONGEST_PART_FRAMES / (this.shortParts ? 2 : 1)) return;
    this.#closePart();
    if (segmentFull) this.#closeSegment();
    this.#changed();
  }

  end(): void {
    if (this.#frames.length > 0) this.#closePart();
    if (this.#parts.length > 0) this.#closeSegment();
    this.#ended = true;
    this.#changed();
  }

  /** Whether the stream has come as far as this part, or as this whole segment, or never will. */
  hasReached(sequence: number, part?: number): boolean {
    if (this.#ended || this.#segments.length === 0) return this.#ended;
    if (part === undefined) return sequence < this.#sequence;
    if (sequence === this.#sequence) return part < this.#parts.length;
    // 6.2.5.2: a part past the end of its segment stands for the first part of the next one.
    if (sequence === this.#sequence - 1)
      return part < (this.#segment(sequence)?.parts.length ?? 0) + this.#parts.length;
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

  media(sequence: number, part?: number): Buffer | undefined {
    if (part === undefined) return this.#segment(sequence)?.bytes;
    return (sequence === this.#sequence ? this.#parts : this.#segment(sequence)?.parts)?.[part]?.bytes;
  }

  /** Rendered once for each change, however many listen. Uncompressed, it would cost a phone as much as the sound. */
  playlist(): RenderedPlaylist {
    if (this.#playlist) return this.#playlist;
    const listed = this.#segments.slice(-LISTED_SEGMENTS);
    const firstSequence = this.#sequence - listed.length;
    const sizes = (parts: Part[]): number[] => parts.map(({ frames }) => frames);
    const text = renderLivePlaylist({
      streamId: this.id,
      firstSequence,
      discontinuitySequence: this.#options.discontinuitySequence,
      date: this.#options.startsAt + (firstSequence - this.#options.firstSequence) * SEGMENT_SECONDS,
      segments: listed.map(({ parts }) => sizes(parts)),
      open: this.#ended ? undefined : sizes(this.#parts),
    });
    this.#playlist = { plain: Buffer.from(text), gzipped: gzipSync(text) };
    return this.#playlist;
  }

  #segment(sequence: number): Segment | undefined {
    return this.#segments[this.#segments.length - (this.#sequence - sequence)];
  }

  #closePart(): void {
    if (this.#parts.length === 0) this.#options.onSegment?.(this.#sequence);
    const bytes = mediaChunk(this.#frames, this.#sequence * SEGMENT_FRAMES + this.#framesInParts);
    this.#parts.push({ frames: this.#frames.length, bytes });
    this.#framesInParts += this.#frames.length;
    this.#frames = [];
  }

  #closeSegment(): void {
    this.#segments.push({ parts: this.#parts, bytes: Buffer.concat(this.#parts.map(({ bytes }) => bytes)) });
    if (this.#segments.length > KEPT_SEGMENTS) this.#segments.shift();
    this.#parts = [];
    this.#framesInParts = 0;
    this.#sequence++;
  }

  #changed(): void {
    this.#playlist = undefined;
    for (const watcher of this.#watchers) watcher();
  }
}
