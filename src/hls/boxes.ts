// Fragmented MP4 (ISO/IEC 14496-12) with one track. Writing the boxes here, and not in ffmpeg, lets frames from any
// number of encoders share one unbroken run of timestamps.
import { SAMPLE_RATE } from '../audio/pcm.ts';

/** Ticks a second, for picture as for sound, so that both meet exactly at each segment's start. */
export const TIMESCALE = SAMPLE_RATE;
export const TRACK_ID = 1;
/** Sample flags. */
export const INDEPENDENT = 0x02000000;
export const DEPENDENT = 0x01010000;

export function u32(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32BE(value, 4 * i);
  return bytes;
}

const text = (value: string): Buffer => Buffer.from(value, 'latin1');
export const zeroBytes = (count: number): Buffer => Buffer.alloc(count);

export function box(type: string, ...content: Buffer[]): Buffer {
  const size = content.reduce((sum, part) => sum + part.length, 8);
  return Buffer.concat([u32(size), text(type), ...content]);
}

/** An initialisation segment. A track with a `size` is a picture. */
export function movie(sampleEntry: Buffer, size?: { width: number; height: number }): Buffer {
  const identity = u32(0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000);
  const noSamples = [
    box('stts', zeroBytes(8)),
    box('stsc', zeroBytes(8)),
    box('stsz', zeroBytes(12)),
    box('stco', zeroBytes(8)),
  ];
  const media = box(
    'mdia',
    box('mdhd', u32(0, 0, 0, TIMESCALE, 0, 0x55c40000)),
    box('hdlr', u32(0, 0), text(size ? 'vide' : 'soun'), zeroBytes(13)),
    box(
      'minf',
      size ? box('vmhd', u32(1, 0, 0)) : box('smhd', zeroBytes(8)),
      box('dinf', box('dref', u32(0, 1), box('url ', u32(1)))),
      box('stbl', box('stsd', u32(0, 1), sampleEntry), ...noSamples),
    ),
  );
  const [volume, shown] = size ? [0, u32(size.width << 16, size.height << 16)] : [0x1000000, zeroBytes(8)];
  const moov = box(
    'moov',
    box('mvhd', u32(0, 0, 0, TIMESCALE, 0, 0x10000, 0x1000000, 0, 0), identity, zeroBytes(24), u32(TRACK_ID + 1)),
    box('trak', box('tkhd', u32(3, 0, 0, TRACK_ID, 0, 0, 0, 0, 0, volume), identity, shown), media),
    box('mvex', box('trex', u32(0, TRACK_ID, 1, 0, 0, 0))),
  );
  return Buffer.concat([box('ftyp', text('iso6'), u32(0), text('iso6cmfcmp41')), moov]);
}

export interface SampleRun {
  /** In ticks, as is `duration`, which all the samples share. */
  time: number;
  duration: number;
  firstFlags: number;
  otherFlags: number;
  samples: readonly Buffer[];
}

/** One CMAF chunk. */
export function chunk({ time, duration, firstFlags, otherFlags, samples }: SampleRun): Buffer {
  const header = (dataOffset: number): Buffer =>
    box(
      'moof',
      // The number only has to rise.
      box('mfhd', u32(0, (Math.floor(time / 1024) + 1) % 2 ** 32)),
      box(
        'traf',
        box('tfhd', u32(0x020028, TRACK_ID, duration, otherFlags)),
        box('tfdt', u32(0x1000000, Math.floor(time / 2 ** 32), time % 2 ** 32)),
        box('trun', u32(0x000205, samples.length, dataOffset, firstFlags, ...samples.map(({ length }) => length))),
      ),
    );
  return Buffer.concat([header(header(0).length + 8), box('mdat', ...samples)]);
}
