import { type ContainerCutter, type CutPiece, NEW_PART } from './cutter.ts';

// RFC 3533, 6.
const CAPTURE = 'OggS';
const PAGE = { typeAt: 5, checksumAt: 22, segmentCountAt: 26, headerBytes: 27 };
const TYPE = { continuesPacket: 0x01, beginsStream: 0x02 };
/** A segment of this size is followed by more of its packet. */
const FULL_SEGMENT = 255;
const POLYNOMIAL = 0x04c1_1db7;

function checksumOf(page: Buffer): number {
  let sum = 0;
  for (const byte of page) {
    sum ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) sum = (sum << 1) ^ (sum < 0 ? POLYNOMIAL : 0);
  }
  return sum;
}

/** ffmpeg takes a packet of no bytes for the end of the stream. Liquidsoap ends each Opus track with one. */
function withoutEmptyPackets(page: Buffer, sizes: Buffer): Buffer {
  const before = page.readUInt8(PAGE.typeAt) & TYPE.continuesPacket ? FULL_SEGMENT : 0;
  const kept = sizes.filter((size, index) => size > 0 || (sizes[index - 1] ?? before) === FULL_SEGMENT);
  if (kept.length === sizes.length) return page;
  const body = page.subarray(PAGE.headerBytes + sizes.length);
  const mended = Buffer.concat([page.subarray(0, PAGE.headerBytes), kept, body]);
  mended.writeUInt8(kept.length, PAGE.segmentCountAt);
  mended.writeInt32LE(0, PAGE.checksumAt);
  mended.writeInt32LE(checksumOf(mended), PAGE.checksumAt);
  return mended;
}

/** Each track of a chained Ogg is a part, since it may have another codec, rate or count of channels. */
export function oggCutter(): ContainerCutter {
  let rest: Buffer = Buffer.alloc(0);
  // A track with sound and picture begins with one such page for each.
  let wasBeginning = true;
  return (bytes) => {
    rest = Buffer.concat([rest, bytes]);
    const pieces: CutPiece[] = [];
    for (;;) {
      const start = rest.indexOf(CAPTURE);
      rest = rest.subarray(start < 0 ? -CAPTURE.length : start);
      if (rest.length < PAGE.headerBytes) return pieces;
      const body = PAGE.headerBytes + rest.readUInt8(PAGE.segmentCountAt);
      const sizes = rest.subarray(PAGE.headerBytes, body);
      const end = sizes.reduce((sum, size) => sum + size, body);
      if (end > rest.length) return pieces;
      const isBeginning = (rest.readUInt8(PAGE.typeAt) & TYPE.beginsStream) !== 0;
      if (isBeginning && !wasBeginning) pieces.push(NEW_PART);
      wasBeginning = isBeginning;
      pieces.push(withoutEmptyPackets(rest.subarray(0, end), sizes));
      rest = rest.subarray(end);
    }
  };
}
