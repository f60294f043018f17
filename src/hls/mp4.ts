// Our AAC and our H.264, as fragmented MP4. Fields are labelled with their names in ISO/IEC 14496-12, or in 14496-1
// for the descriptors.
import { AAC_BITRATE, type AacFrame, FRAME_SAMPLES, withoutHeader } from '../audio/aac.ts';
import { CHANNELS, SAMPLE_RATE } from '../audio/pcm.ts';
import {
  box,
  chunk,
  DEPENDENT,
  fixed16_16,
  fullBox,
  INDEPENDENT,
  movie,
  type PictureSize,
  TRACK_ID,
  u8,
  u16,
  u32,
  zeroBytes,
} from './boxes.ts';

export const AUDIO_CODEC = 'mp4a.40.2';

const DESCRIPTOR_TAGS = { elementaryStream: 3, decoderConfig: 4, decoderSpecificInfo: 5, syncLayerConfig: 6 };
const MPEG4_AUDIO = 0x40;
const AUDIO_STREAM = 5;
const SYNC_LAYER_FOR_MP4 = 2;
const AAC_LOW_COMPLEXITY = 2;
const FREQUENCY_INDEX_OF_48_KHZ = 3;
const COLOUR_WITHOUT_ALPHA = 0x0018;

/** The length is written in one byte, so the content must be under 128 bytes. */
function descriptor(tag: number, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  return Buffer.concat([
    u8(tag), // tag
    u8(body.length), // sizeOfInstance
    body,
  ]);
}

/** The entry of the sample table that names a track's codec. */
function sampleEntry(codec: 'mp4a' | 'avc1', ...content: Buffer[]): Buffer {
  return box(
    codec,
    zeroBytes(6), // reserved
    u16(1), // data_reference_index
    ...content,
  );
}

/** ISO/IEC 14496-3. The last three bits stay 0: frames of 1024 samples, no core coder and no extension. */
function audioSpecificConfig(): Buffer {
  return u16(
    (AAC_LOW_COMPLEXITY << 11) | // audioObjectType
      (FREQUENCY_INDEX_OF_48_KHZ << 7) | // samplingFrequencyIndex
      (CHANNELS << 3), // channelConfiguration
  );
}

function elementaryStreamDescriptor(bitrate: number): Buffer {
  return descriptor(
    DESCRIPTOR_TAGS.elementaryStream,
    u16(TRACK_ID), // ES_ID
    u8(0), // streamDependenceFlag, URL_Flag, OCRstreamFlag and streamPriority
    descriptor(
      DESCRIPTOR_TAGS.decoderConfig,
      u8(MPEG4_AUDIO), // objectTypeIndication
      u8((AUDIO_STREAM << 2) | 1), // streamType, then upStream (0) and a reserved bit (1)
      zeroBytes(3), // bufferSizeDB
      u32(bitrate), // maxBitrate
      u32(bitrate), // avgBitrate
      descriptor(DESCRIPTOR_TAGS.decoderSpecificInfo, audioSpecificConfig()),
    ),
    descriptor(
      DESCRIPTOR_TAGS.syncLayerConfig,
      u8(SYNC_LAYER_FOR_MP4), // predefined
    ),
  );
}

/** The initialisation segment of sound. */
export function initSegment(bitrate: number = AAC_BITRATE): Buffer {
  const entry = sampleEntry(
    'mp4a',
    zeroBytes(8), // reserved
    u16(CHANNELS), // channelcount
    u16(16), // samplesize
    u16(0), // pre_defined
    zeroBytes(2), // reserved
    fixed16_16(SAMPLE_RATE), // samplerate
    fullBox('esds', {}, elementaryStreamDescriptor(bitrate)),
  );
  return movie(entry);
}

/** A chunk of sound. `firstFrame` is the place of its first frame on the stream's timeline, counted in frames. */
export function mediaChunk(frames: readonly AacFrame[], firstFrame: number): Buffer {
  const flags = { firstFlags: INDEPENDENT, otherFlags: INDEPENDENT };
  return chunk({
    time: firstFrame * FRAME_SAMPLES,
    duration: FRAME_SAMPLES,
    ...flags,
    samples: frames.map(withoutHeader),
  });
}

/** The initialisation segment of a picture. `avcC` is the H.264 decoder's configuration, as the encoder gave it. */
export function videoInitSegment(size: PictureSize, avcC: Buffer): Buffer {
  const entry = sampleEntry(
    'avc1',
    u16(0), // pre_defined
    zeroBytes(2), // reserved
    zeroBytes(12), // pre_defined
    u16(size.width), // width
    u16(size.height), // height
    fixed16_16(72), // horizresolution, in dots an inch
    fixed16_16(72), // vertresolution
    zeroBytes(4), // reserved
    u16(1), // frame_count: of each sample
    zeroBytes(32), // compressorname: empty
    u16(COLOUR_WITHOUT_ALPHA), // depth
    u16(0xffff), // pre_defined: -1
    box('avcC', avcC),
  );
  return movie(entry, size);
}

/** A chunk of equally long pictures, of which only the first can be a key frame. Times are in ticks. */
export function videoChunk(frames: readonly { key: boolean; data: Buffer }[], time: number, ticks: number): Buffer {
  const flags = { firstFlags: frames[0]?.key ? INDEPENDENT : DEPENDENT, otherFlags: DEPENDENT };
  return chunk({ time, duration: ticks / frames.length, ...flags, samples: frames.map(({ data }) => data) });
}
