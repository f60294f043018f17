import type { Packet } from 'node-media-server/src/protocol/flv.js';

/** A copy of the packet's bytes, since the parser reuses its buffer. */
export const bodyOf = ({ data, size }: Packet): Buffer => Buffer.from(data.subarray(0, size));

const TAG_HEADER_BYTES = 11;
/** Each tag is followed by its own length. */
const TAG_TRAILER_BYTES = 4;
const SOUND_FORMAT = { enhanced: 9, aac: 10 };

export interface FlvTag {
  type: number;
  milliseconds: number;
  body: Buffer;
}

/** The whole tags in a run of them. */
export function tagsIn(bytes: Buffer): FlvTag[] {
  const tags: FlvTag[] = [];
  for (let at = 0; at + TAG_HEADER_BYTES <= bytes.length; ) {
    const end = at + TAG_HEADER_BYTES + bytes.readUIntBE(at + 1, 3);
    if (end > bytes.length) break;
    // The timestamp's highest byte comes after the other three.
    const milliseconds = bytes.readUIntBE(at + 4, 3) + bytes.readUInt8(at + 7) * 2 ** 24;
    tags.push({ type: bytes.readUInt8(at), milliseconds, body: bytes.subarray(at + TAG_HEADER_BYTES, end) });
    at = end + TAG_TRAILER_BYTES;
  }
  return tags;
}

/** Whether the body of an audio tag, of two bytes or more, is a decoder's configuration and not sound. */
export function isAudioConfiguration(body: Buffer): boolean {
  const format = body.readUInt8(0) >> 4;
  if (format === SOUND_FORMAT.enhanced) return (body.readUInt8(0) & 0x0f) === 0;
  return format === SOUND_FORMAT.aac && body.readUInt8(1) === 0;
}
