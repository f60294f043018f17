import { SAMPLE_RATE } from './pcm.ts';

/** All sound that listeners get is AAC-LC, 48 kHz stereo, at one of these rates in bits a second. */
export const AAC_BITRATE = 128_000;
export const LOW_AAC_BITRATE = 48_000;
export const FRAME_SAMPLES = 1024;
export const FRAME_SECONDS = FRAME_SAMPLES / SAMPLE_RATE;

/** One AAC frame with its ADTS header. Frames laid end to end are a playable `.aac` file. */
export type AacFrame = Buffer;

const HEADER_BYTES = 7;

/** The frame as MP4 stores it. */
export function withoutHeader(frame: AacFrame): Buffer {
  return frame.subarray(HEADER_BYTES);
}

export function withHeader(frame: Buffer): AacFrame {
  const header = Buffer.from('fff14c000000fc', 'hex');
  header.writeUIntBE(0x80001f | ((HEADER_BYTES + frame.length) << 5), 3, 3);
  return Buffer.concat([header, frame]);
}

/** Returns a function that turns ADTS bytes, cut anywhere, into whole frames. It throws on anything else. */
export function frameReader(): (bytes: Buffer) => AacFrame[] {
  let rest: Buffer = Buffer.alloc(0);
  return (bytes) => {
    rest = rest.length > 0 ? Buffer.concat([rest, bytes]) : bytes;
    const frames: AacFrame[] = [];
    while (rest.length >= HEADER_BYTES) {
      const length = (rest.readUIntBE(3, 3) >> 5) & 0x1fff;
      if (rest.readUInt16BE(0) !== 0xfff1 || length < HEADER_BYTES) throw new Error('Expected an ADTS frame header');
      if (rest.length < length) break;
      frames.push(rest.subarray(0, length));
      rest = rest.subarray(length);
    }
    return frames;
  };
}

/** One frame of silence: a stereo channel pair with no spectral data. */
export const SILENT_FRAME: AacFrame = Buffer.from('fff14c8001bffc211004608c1c', 'hex');
