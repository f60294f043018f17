// Our AAC and our H.264, as fragmented MP4.
import { AAC_BITRATE, type AacFrame, FRAME_SAMPLES, withoutHeader } from '../audio/aac.ts';
import { CHANNELS, SAMPLE_RATE } from '../audio/pcm.ts';
import { box, chunk, DEPENDENT, INDEPENDENT, movie, TRACK_ID, u32, zeroBytes } from './boxes.ts';

export const AUDIO_CODEC = 'mp4a.40.2';

/** ISO/IEC 14496-1 descriptor, of under 128 bytes. */
function descriptor(tag: number, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  return Buffer.concat([Buffer.of(tag, body.length), body]);
}

/** The initialisation segment of sound. */
export function initSegment(bitrate: number = AAC_BITRATE): Buffer {
  const lowComplexity48kStereo = descriptor(5, Buffer.of(0x11, 0x90));
  const decoder = descriptor(4, Buffer.of(0x40, 0x15, 0, 0, 0), u32(bitrate, bitrate), lowComplexity48kStereo);
  const esds = box('esds', u32(0), descriptor(3, Buffer.of(0, TRACK_ID, 0), decoder, descriptor(6, Buffer.of(2))));
  return movie(box('mp4a', u32(0, 1, 0, 0, (CHANNELS << 16) | 16, 0, SAMPLE_RATE * 0x10000), esds));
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

export function videoInitSegment(size: { width: number; height: number }, avcC: Buffer): Buffer {
  const dpi72 = 0x480000;
  const fields = [
    u32(0, 1, 0, 0, 0, 0, (size.width << 16) | size.height, dpi72, dpi72, 0),
    Buffer.of(0, 1),
    zeroBytes(32),
  ];
  return movie(box('avc1', ...fields, Buffer.of(0, 24, 0xff, 0xff), box('avcC', avcC)), size);
}

/** A chunk of equally long pictures, of which only the first can be a key frame. Times are in ticks. */
export function videoChunk(frames: readonly { key: boolean; data: Buffer }[], time: number, ticks: number): Buffer {
  const flags = { firstFlags: frames[0]?.key ? INDEPENDENT : DEPENDENT, otherFlags: DEPENDENT };
  return chunk({ time, duration: ticks / frames.length, ...flags, samples: frames.map(({ data }) => data) });
}
