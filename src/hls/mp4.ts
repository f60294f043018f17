// Fragmented MP4 (ISO/IEC 14496-12) for the one audio format that we send. Writing the boxes here, and not in ffmpeg,
// lets frames from any number of encoders share one unbroken run of timestamps.
import { AAC_BITRATE, type AacFrame, FRAME_SAMPLES, withoutHeader } from '../audio/aac.ts';
import { CHANNELS, SAMPLE_RATE } from '../audio/pcm.ts';

export const AUDIO_CODEC = 'mp4a.40.2';
const TRACK_ID = 1;

function u32(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32BE(value, 4 * i);
  return bytes;
}

const text = (value: string): Buffer => Buffer.from(value, 'latin1');
const zeros = (count: number): Buffer => Buffer.alloc(count);

function box(type: string, ...content: Buffer[]): Buffer {
  const size = content.reduce((sum, part) => sum + part.length, 8);
  return Buffer.concat([u32(size), text(type), ...content]);
}

/** ISO/IEC 14496-1 descriptor, of under 128 bytes. */
function descriptor(tag: number, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  return Buffer.concat([Buffer.of(tag, body.length), body]);
}

function sampleEntry(): Buffer {
  const lowComplexity48kStereo = descriptor(5, Buffer.of(0x11, 0x90));
  const decoder = descriptor(4, Buffer.of(0x40, 0x15, 0, 0, 0), u32(AAC_BITRATE, AAC_BITRATE), lowComplexity48kStereo);
  const esds = box('esds', u32(0), descriptor(3, Buffer.of(0, TRACK_ID, 0), decoder, descriptor(6, Buffer.of(2))));
  return box('mp4a', u32(0, 1, 0, 0, (CHANNELS << 16) | 16, 0, SAMPLE_RATE * 0x10000), esds);
}

/** The initialisation segment. It is the same for every stream. */
export function initSegment(): Buffer {
  const identity = u32(0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000);
  const noSamples = [box('stts', zeros(8)), box('stsc', zeros(8)), box('stsz', zeros(12)), box('stco', zeros(8))];
  const media = box(
    'mdia',
    box('mdhd', u32(0, 0, 0, SAMPLE_RATE, 0, 0x55c40000)),
    box('hdlr', u32(0, 0), text('soun'), zeros(13)),
    box(
      'minf',
      box('smhd', zeros(8)),
      box('dinf', box('dref', u32(0, 1), box('url ', u32(1)))),
      box('stbl', box('stsd', u32(0, 1), sampleEntry()), ...noSamples),
    ),
  );
  const movie = box(
    'moov',
    box('mvhd', u32(0, 0, 0, SAMPLE_RATE, 0, 0x10000, 0x1000000, 0, 0), identity, zeros(24), u32(TRACK_ID + 1)),
    box('trak', box('tkhd', u32(3, 0, 0, TRACK_ID, 0, 0, 0, 0, 0, 0x1000000), identity, zeros(8)), media),
    box('mvex', box('trex', u32(0, TRACK_ID, 1, FRAME_SAMPLES, 0, 0))),
  );
  return Buffer.concat([box('ftyp', text('iso6'), u32(0), text('iso6cmfcmp41')), movie]);
}

/** One CMAF chunk. `firstFrame` is the place of its first frame on the stream's timeline, counted in frames. */
export function mediaChunk(frames: readonly AacFrame[], firstFrame: number): Buffer {
  const samples = frames.map(withoutHeader);
  const time = firstFrame * FRAME_SAMPLES;
  const header = (dataOffset: number): Buffer =>
    box(
      'moof',
      box('mfhd', u32(0, (firstFrame + 1) % 2 ** 32)),
      box(
        'traf',
        // Offsets count from this moof; every sample has the same duration and depends on no other.
        box('tfhd', u32(0x020028, TRACK_ID, FRAME_SAMPLES, 0x02000000)),
        box('tfdt', u32(0x1000000, Math.floor(time / 2 ** 32), time % 2 ** 32)),
        box('trun', u32(0x000201, samples.length, dataOffset, ...samples.map((sample) => sample.length))),
      ),
    );
  return Buffer.concat([header(header(0).length + 8), box('mdat', ...samples)]);
}
