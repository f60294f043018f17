// Fragmented MP4 (ISO/IEC 14496-12) with one track. Writing the boxes here, and not in ffmpeg, lets frames from any
// number of encoders share one unbroken run of timestamps. Fields are labelled with their names in the standard.
import { SAMPLE_RATE } from '../audio/pcm.ts';

/** Ticks a second, for picture as for sound, so that both meet exactly at each segment's start. */
export const TIMESCALE = SAMPLE_RATE;
export const TRACK_ID = 1;
/** Every box begins with its size and its type, of four bytes each. */
export const BOX_HEADER_BYTES = 8;

const SAMPLE_FLAGS = { dependsOnOthers: 0x01000000, dependsOnNoOther: 0x02000000, isNonSync: 0x00010000 };
/** The sample flags of a frame that can be decoded by itself: any frame of sound, or a key frame. */
export const INDEPENDENT: number = SAMPLE_FLAGS.dependsOnNoOther;
/** The sample flags of a frame that needs the frames before it. */
export const DEPENDENT: number = SAMPLE_FLAGS.dependsOnOthers | SAMPLE_FLAGS.isNonSync;

const TKHD_FLAGS = { enabled: 0x000001, inMovie: 0x000002 };
const TFHD_FLAGS = { defaultSampleDuration: 0x000008, defaultSampleFlags: 0x000020, defaultBaseIsMoof: 0x020000 };
const TRUN_FLAGS = { dataOffset: 0x000001, firstSampleFlags: 0x000004, sampleSize: 0x000200 };
/** The standard requires this value, and gives it no meaning. */
const VMHD_FLAGS = 0x000001;
/** In a `url ` box: the media is in this same file, so no address follows. */
const SELF_CONTAINED = 0x000001;
/** The ISO 639-2 code "und", as three letters of five bits each. */
const UNDETERMINED_LANGUAGE = 0x55c4;

export const u8 = (value: number): Buffer => Buffer.of(value);

export function u16(value: number): Buffer {
  const bytes = Buffer.alloc(2);
  bytes.writeUInt16BE(value);
  return bytes;
}

export function u32(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32BE(value, 4 * i);
  return bytes;
}

const u64 = (value: number): Buffer => u32(Math.floor(value / 2 ** 32), value % 2 ** 32);
const fixed8_8 = (value: number): Buffer => u16(value * 2 ** 8);
export const fixed16_16 = (value: number): Buffer => u32(value * 2 ** 16);
const fixed2_30 = (value: number): Buffer => u32(value * 2 ** 30);
const text = (value: string): Buffer => Buffer.from(value, 'latin1');
export const zeroBytes = (count: number): Buffer => Buffer.alloc(count);

export function box(type: string, ...content: Buffer[]): Buffer {
  const size = content.reduce((sum, part) => sum + part.length, BOX_HEADER_BYTES);
  return Buffer.concat([u32(size), text(type), ...content]);
}

/** A box whose content begins with one byte of version and three of flags. */
export function fullBox(
  type: string,
  { version = 0, flags = 0 }: { version?: number; flags?: number },
  ...content: Buffer[]
): Buffer {
  return box(type, u32((version << 24) | flags), ...content);
}

/** The transformation that leaves a picture as it is. */
const UNITY_MATRIX = Buffer.concat([
  ...[fixed16_16(1), fixed16_16(0), fixed2_30(0)], // a, b, u
  ...[fixed16_16(0), fixed16_16(1), fixed2_30(0)], // c, d, v
  ...[fixed16_16(0), fixed16_16(0), fixed2_30(1)], // x, y, w
]);

export interface PictureSize {
  width: number;
  height: number;
}

function fileType(): Buffer {
  return box(
    'ftyp',
    text('iso6'), // major_brand
    u32(0), // minor_version
    ...['iso6', 'cmfc', 'mp41'].map(text), // compatible_brands
  );
}

function movieHeader(): Buffer {
  return fullBox(
    'mvhd',
    {},
    u32(0), // creation_time
    u32(0), // modification_time
    u32(TIMESCALE), // timescale
    u32(0), // duration: the samples are all in the fragments that follow
    fixed16_16(1), // rate
    fixed8_8(1), // volume
    zeroBytes(10), // reserved
    UNITY_MATRIX, // matrix
    zeroBytes(24), // pre_defined
    u32(TRACK_ID + 1), // next_track_ID
  );
}

function trackHeader(size: PictureSize | undefined): Buffer {
  return fullBox(
    'tkhd',
    { flags: TKHD_FLAGS.enabled | TKHD_FLAGS.inMovie },
    u32(0), // creation_time
    u32(0), // modification_time
    u32(TRACK_ID), // track_ID
    zeroBytes(4), // reserved
    u32(0), // duration
    zeroBytes(8), // reserved
    u16(0), // layer
    u16(0), // alternate_group
    fixed8_8(size ? 0 : 1), // volume
    zeroBytes(2), // reserved
    UNITY_MATRIX, // matrix
    fixed16_16(size?.width ?? 0), // width
    fixed16_16(size?.height ?? 0), // height
  );
}

function mediaHeader(): Buffer {
  return fullBox(
    'mdhd',
    {},
    u32(0), // creation_time
    u32(0), // modification_time
    u32(TIMESCALE), // timescale
    u32(0), // duration
    u16(UNDETERMINED_LANGUAGE), // language
    u16(0), // pre_defined
  );
}

function handler(type: 'vide' | 'soun'): Buffer {
  return fullBox(
    'hdlr',
    {},
    u32(0), // pre_defined
    text(type), // handler_type
    zeroBytes(12), // reserved
    text('\0'), // name: empty
  );
}

function videoMediaHeader(): Buffer {
  return fullBox(
    'vmhd',
    { flags: VMHD_FLAGS },
    u16(0), // graphicsmode: copy
    zeroBytes(6), // opcolor
  );
}

function soundMediaHeader(): Buffer {
  return fullBox(
    'smhd',
    {},
    fixed8_8(0), // balance: centre
    zeroBytes(2), // reserved
  );
}

function dataReference(): Buffer {
  return fullBox(
    'dref',
    {},
    u32(1), // entry_count
    fullBox('url ', { flags: SELF_CONTAINED }), // data_entry
  );
}

/** Describes the codec. The other four tables are required, but empty, since each fragment lists its own samples. */
function sampleTable(sampleEntry: Buffer): Buffer {
  return box(
    'stbl',
    fullBox(
      'stsd',
      {},
      u32(1), // entry_count
      sampleEntry,
    ),
    fullBox('stts', {}, u32(0)), // entry_count
    fullBox('stsc', {}, u32(0)), // entry_count
    fullBox(
      'stsz',
      {},
      u32(0), // sample_size
      u32(0), // sample_count
    ),
    fullBox('stco', {}, u32(0)), // entry_count
  );
}

/** Announces that fragments follow. Each gives its own durations, sizes and flags, so those defaults are left at 0. */
function trackExtends(): Buffer {
  return fullBox(
    'trex',
    {},
    u32(TRACK_ID), // track_ID
    u32(1), // default_sample_description_index
    u32(0), // default_sample_duration
    u32(0), // default_sample_size
    u32(0), // default_sample_flags
  );
}

/** An initialisation segment: for a picture if there is a `size`, and otherwise for sound. */
export function movie(sampleEntry: Buffer, size?: PictureSize): Buffer {
  const information = box(
    'minf',
    size ? videoMediaHeader() : soundMediaHeader(),
    box('dinf', dataReference()),
    sampleTable(sampleEntry),
  );
  const track = box(
    'trak',
    trackHeader(size),
    box('mdia', mediaHeader(), handler(size ? 'vide' : 'soun'), information),
  );
  return Buffer.concat([fileType(), box('moov', movieHeader(), track, box('mvex', trackExtends()))]);
}

export interface SampleRun {
  /** When the first sample begins, in ticks. */
  time: number;
  /** Of each sample, in ticks. */
  duration: number;
  firstFlags: number;
  otherFlags: number;
  samples: readonly Buffer[];
}

/** A fragment's number only has to rise, so it is worked out from the time, and no counter has to be kept. */
function fragmentHeader({ time }: SampleRun): Buffer {
  return fullBox(
    'mfhd',
    {},
    u32((Math.floor(time / 1024) + 1) % 2 ** 32), // sequence_number
  );
}

/** `live/reader.ts` reads these boxes back by offset, so a field that is added here must be allowed for there. */
function trackFragment({ time, duration, firstFlags, otherFlags, samples }: SampleRun, dataOffset: number): Buffer {
  return box(
    'traf',
    fullBox(
      'tfhd',
      { flags: TFHD_FLAGS.defaultBaseIsMoof | TFHD_FLAGS.defaultSampleDuration | TFHD_FLAGS.defaultSampleFlags },
      u32(TRACK_ID), // track_ID
      u32(duration), // default_sample_duration
      u32(otherFlags), // default_sample_flags
    ),
    fullBox(
      'tfdt',
      { version: 1 }, // Version 1 has a time of 64 bits.
      u64(time), // baseMediaDecodeTime
    ),
    fullBox(
      'trun',
      { flags: TRUN_FLAGS.dataOffset | TRUN_FLAGS.firstSampleFlags | TRUN_FLAGS.sampleSize },
      u32(samples.length), // sample_count
      u32(dataOffset), // data_offset: from the start of the moof to the first sample
      u32(firstFlags), // first_sample_flags
      u32(...samples.map(({ length }) => length)), // sample_size, for each sample
    ),
  );
}

/** One CMAF chunk: a `moof` that describes the samples, and an `mdat` that holds them. */
export function chunk(run: SampleRun): Buffer {
  const moof = (dataOffset: number): Buffer => box('moof', fragmentHeader(run), trackFragment(run, dataOffset));
  // The offset of the samples depends on the size of the moof that holds it, so that is built once to be measured.
  return Buffer.concat([moof(moof(0).length + BOX_HEADER_BYTES), box('mdat', ...run.samples)]);
}
