import { INDEPENDENT, TIMESCALE } from '../boxes.ts';
import { SEGMENT_SECONDS } from './playlist.ts';
import type { LiveStream } from './stream.ts';
import type { LiveTrack } from './track.ts';

/** One frame of sound or picture, as MP4 stores it. `position` is its media time, in seconds. */
export interface MediaSample {
  position: number;
  key: boolean;
  data: Buffer;
}

function contentOf(boxes: Buffer, type: string): Buffer {
  for (let at = 0; ; at += boxes.readUInt32BE(at)) {
    if (boxes.toString('latin1', at + 4, at + 8) === type) return boxes.subarray(at + 8, at + boxes.readUInt32BE(at));
  }
}

/** Undoes `chunk` of boxes.ts. It reads no one else's MP4. */
function samplesOf(chunk: Buffer): MediaSample[] {
  const fragment = contentOf(contentOf(chunk, 'moof'), 'traf');
  const defaults = contentOf(fragment, 'tfhd');
  const run = contentOf(fragment, 'trun');
  const time = Number(contentOf(fragment, 'tfdt').readBigUInt64BE(4));
  let end = run.readUInt32BE(8);
  return Array.from({ length: run.readUInt32BE(4) }, (_, index) => {
    const start = end;
    end += run.readUInt32BE(16 + 4 * index);
    return {
      position: (time + index * defaults.readUInt32BE(8)) / TIMESCALE,
      key: (index === 0 ? run : defaults).readUInt32BE(12) === INDEPENDENT,
      data: chunk.subarray(start, end),
    };
  });
}

/** Takes the frames back out of a live track. It is asked and never told, so nothing that uses it can hold up the mixer. */
export class LiveReader {
  readonly #track: LiveTrack | undefined;
  #sequence: number;
  #part = 0;

  /** Begins with the segment in which the server time `from` lies, and so with a key frame. */
  constructor(stream: LiveStream, track: string | undefined, from: number) {
    const { firstSequence, startsAt } = stream.numbering;
    this.#track = stream.track(track ?? '');
    this.#sequence = firstSequence + Math.max(0, Math.floor((from - startsAt) / SEGMENT_SECONDS));
  }

  /** The track has ended, and all of it has been read. */
  get done(): boolean {
    return !this.#track || (this.#track.ended && this.#sequence >= this.#track.sequence);
  }

  /** A picture's decoder configuration. It is there by the first frame. */
  get avcC(): Buffer | undefined {
    const init = this.#track?.init;
    return init && contentOf(init.subarray(init.indexOf('avcC') - 4), 'avcC');
  }

  /** What has been made since the last call. */
  read(): MediaSample[] {
    const samples: MediaSample[] = [];
    while (this.#track) {
      const chunk = this.#track.media(this.#sequence, this.#part);
      if (chunk) {
        samples.push(...samplesOf(chunk));
        this.#part++;
      } else if (this.#sequence < this.#track.sequence) {
        this.#sequence++;
        this.#part = 0;
      } else {
        break;
      }
    }
    return samples;
  }
}
