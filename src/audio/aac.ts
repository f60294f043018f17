import { SAMPLE_RATE } from './pcm.ts';

/** All sound that listeners get is AAC-LC, 48 kHz stereo, at one of these rates in bits a second. */
export const AAC_BITRATE = 128_000;
export const LOW_AAC_BITRATE = 48_000;
/** With its playlists and headers, this leaves a link of 64 kbit/s a third to spare for catching up. */
export const LIGHT_AAC_BITRATE = 32_000;
export const FRAME_SAMPLES = 1024;
export const FRAME_SECONDS = FRAME_SAMPLES / SAMPLE_RATE;
/**
 * An encoder that begins in the middle of a sound is first given this many frames of what came before. By then it
 * chooses the same windows as the encoder that made the frames before, so their frames overlap as one encoder's would.
 */
export const RUN_UP_FRAMES = 24;

/** One AAC frame with its ADTS header. Frames laid end to end are a playable `.aac` file. */
export type AacFrame = Buffer;

const HEADER_BYTES = 7;

/** The frame as MP4 stores it. */
export function withoutHeader(frame: AacFrame): Buffer {
  return frame.subarray(HEADER_BYTES);
}

export function withHeader(frame: Buffer): AacFrame {
  // The sync word, MPEG-4 with no checksum, AAC-LC at 48 kHz, and one frame.
  const header = Buffer.from('fff14c000000fc', 'hex');
  // Bytes 3 to 5: two channels, the 13 bits of the length, and the buffer fullness that means a variable bitrate.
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
