import { type AacFrame, withHeader } from '../../audio/aac.ts';
import { BOX_HEADER_BYTES, INDEPENDENT, TIMESCALE } from '../boxes.ts';
import { SEGMENT_SECONDS } from './playlist.ts';
import type { LiveStream } from './stream.ts';
import type { LiveTrack } from './track.ts';

/** A box's type follows the four bytes of its size. */
const BOX_TYPE_OFFSET = 4;
// Where `chunk` in hls/boxes.ts puts each field, in bytes from the start of the content of its box. That content
// begins with four bytes of version and flags.
const TFHD = { defaultSampleDuration: 8, defaultSampleFlags: 12 };
const TFDT = { baseMediaDecodeTime: 4 };
const TRUN = { sampleCount: 4, dataOffset: 8, firstSampleFlags: 12, sampleSizes: 16 };
const SAMPLE_SIZE_BYTES = 4;

/** One frame of sound or picture, as MP4 stores it. `position` is its media time, in seconds. */
export interface MediaSample {
  position: number;
  key: boolean;
  data: Buffer;
}

/** The content of the first box of this type, among boxes that lie end to end. There must be one. */
function contentOf(boxes: Buffer, type: string): Buffer {
  for (let start = 0; ; ) {
    const contentStart = start + BOX_HEADER_BYTES;
    const end = start + boxes.readUInt32BE(start);
    if (boxes.toString('latin1', start + BOX_TYPE_OFFSET, contentStart) === type)
      return boxes.subarray(contentStart, end);
    start = end;
  }
}

/** The reverse of `chunk` in hls/boxes.ts. It relies on that exact layout, so it cannot read anyone else's MP4. */
function samplesOf(chunk: Buffer): MediaSample[] {
  const traf = contentOf(contentOf(chunk, 'moof'), 'traf');
  const tfhd = contentOf(traf, 'tfhd');
  const trun = contentOf(traf, 'trun');
  const time = Number(contentOf(traf, 'tfdt').readBigUInt64BE(TFDT.baseMediaDecodeTime));
  const duration = tfhd.readUInt32BE(TFHD.defaultSampleDuration);
  let end = trun.readUInt32BE(TRUN.dataOffset);
  return Array.from({ length: trun.readUInt32BE(TRUN.sampleCount) }, (_, index) => {
    const start = end;
    end += trun.readUInt32BE(TRUN.sampleSizes + SAMPLE_SIZE_BYTES * index);
    const flags = index === 0 ? trun.readUInt32BE(TRUN.firstSampleFlags) : tfhd.readUInt32BE(TFHD.defaultSampleFlags);
    return {
      position: (time + index * duration) / TIMESCALE,
      key: flags === INDEPENDENT,
      data: chunk.subarray(start, end),
    };
  });
}

/** The frames of sound in a part, or in a segment, which is parts laid end to end: a `moof` and an `mdat` for each. */
export function soundFramesOf(media: Buffer): AacFrame[] {
  const frames: AacFrame[] = [];
  for (let start = 0; start < media.length; ) {
    frames.push(...samplesOf(media.subarray(start)).map(({ data }) => withHeader(data)));
    const mdatStart = start + media.readUInt32BE(start);
    start = mdatStart + media.readUInt32BE(mdatStart);
  }
  return frames;
}

/**
 * Reads the frames back out of a live track. It is polled, and the track never calls it, so nothing that uses it can
 * hold up the mixer.
 */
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
    return init && contentOf(init.subarray(init.indexOf('avcC') - BOX_TYPE_OFFSET), 'avcC');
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
