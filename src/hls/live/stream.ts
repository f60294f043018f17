import { randomBytes } from 'node:crypto';
import { type AacFrame, FRAME_SAMPLES } from '../../audio/aac.ts';
import { TIMESCALE } from '../boxes.ts';
import { initSegment, mediaChunk, videoChunk, videoInitSegment } from '../mp4.ts';
import type { PictureFormat, Selection, SoundFormat } from './multivariant.ts';
import { playlistName } from './names.ts';
import { LONGEST_PART_TICKS, SEGMENT_SECONDS, SEGMENT_TICKS } from './playlist.ts';
import { LiveTrack, type StreamNumbering } from './track.ts';

/** Short parts reach listeners sooner. Long ones need fewer round trips, which a slow link depends on. */
function partTicksFor(delaySeconds: number): number {
  if (delaySeconds < 1) return LONGEST_PART_TICKS / 4;
  return delaySeconds < 2 ? LONGEST_PART_TICKS / 2 : LONGEST_PART_TICKS;
}

export interface SoundWriter {
  /** `delaySeconds` is the room's, which decides how long a part may be. */
  append(frame: AacFrame, delaySeconds: number): void;
}

export interface PictureWriter {
  begin(avcC: Buffer): void;
  /** One part's frames. */
  append(frames: readonly { key: boolean; data: Buffer }[]): void;
}

/** One broadcast's tracks, on one timeline. They are all added before the first request, best first. */
export class LiveStream {
  readonly id: string = randomBytes(5).toString('hex');
  readonly #numbering: StreamNumbering;
  readonly #tracks = new Map<string, LiveTrack>();
  readonly #sounds: SoundFormat[] = [];
  readonly #pictures: PictureFormat[] = [];
  readonly #flushes: (() => void)[] = [];

  constructor(numbering: StreamNumbering) {
    this.#numbering = numbering;
  }

  /** The media time of the first sample. */
  get startPosition(): number {
    return this.#numbering.firstSequence * SEGMENT_SECONDS;
  }

  get numbering(): Readonly<StreamNumbering> {
    return this.#numbering;
  }

  get sounds(): readonly SoundFormat[] {
    return this.#sounds;
  }

  get pictures(): readonly PictureFormat[] {
    return this.#pictures;
  }

  track(name: string): LiveTrack | undefined {
    return this.#tracks.get(name);
  }

  tracks(): [name: string, track: LiveTrack][] {
    return [...this.#tracks];
  }

  addSound(format: SoundFormat): SoundWriter {
    const track = this.#addTrack(format.name, 'audio/mp4', LONGEST_PART_TICKS);
    track.init = initSegment(format.bitrate);
    this.#sounds.push(format);
    let frames: AacFrame[] = [];
    const flush = (): void => {
      const bytes = mediaChunk(frames, track.time / FRAME_SAMPLES);
      if (frames.length > 0) track.add({ ticks: frames.length * FRAME_SAMPLES, independent: true, bytes });
      frames = [];
    };
    this.#flushes.push(flush);
    return {
      append(frame, delaySeconds) {
        const ticks = frames.push(frame) * FRAME_SAMPLES;
        if (ticks >= partTicksFor(delaySeconds) || (track.time + ticks) % SEGMENT_TICKS === 0) flush();
      },
    };
  }

  addPicture(format: PictureFormat, partFrames: number): PictureWriter {
    const ticks = (partFrames * TIMESCALE) / format.frameRate;
    const track = this.#addTrack(format.name, 'video/mp4', ticks);
    this.#pictures.push(format);
    return {
      begin(avcC) {
        track.init = videoInitSegment(format, avcC);
      },
      append(frames) {
        track.add({ ticks, independent: frames[0]?.key ?? false, bytes: videoChunk(frames, track.time, ticks) });
      },
    };
  }

  /**
   * Removes the video tracks, when no picture can be encoded. Players that come from now on are offered the sound
   * alone.
   */
  dropPictures(): void {
    for (const { name } of this.#pictures.splice(0)) this.#tracks.delete(name);
  }

  /**
   * The playlist that a player of this selection should open. If there is only one track, it is that track's own, which
   * saves a round trip.
   */
  entryName(selection: Selection): string {
    const tracks = [...this.#sounds, ...(selection === 'all' ? this.#pictures : [])];
    return playlistName((tracks.length === 1 && tracks[0]?.name) || selection, this.id);
  }

  end(): void {
    for (const flush of this.#flushes) flush();
    for (const track of this.#tracks.values()) track.end();
  }

  #addTrack(name: string, mediaType: string, partTarget: number): LiveTrack {
    const others = (): LiveTrack[] => [...this.#tracks.values()];
    const track = new LiveTrack({ ...this.#numbering, name, mediaType, streamId: this.id, partTarget, others });
    this.#tracks.set(name, track);
    return track;
  }
}
