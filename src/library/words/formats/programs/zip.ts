// Word's files, and many other programs', are zips. Words are read in one step from a small buffer, which yauzl cannot
// do: it only streams. fflate checks no checksum, so it would hand over damaged words. The field offsets are those of
// PKWARE's APPNOTE, section 4.3.

import { inflateRawSync } from 'node:zlib';
import crc32 from 'crc-32';
import { codeOf, EvensongError } from '../../../../base/errors.ts';
import { overWordLimit, WORD_LIMITS } from '../../words.ts';

export interface ZipEntry {
  name: string;
  unpack(): Buffer;
}

const FILE_HEADER = 'PK\x03\x04';
const DIRECTORY_END = 'PK\x05\x06';
const STORED = 0;
/** A word processor's markup is many times the size of its words. */
const MAX_UNPACKED_BYTES = 4 * WORD_LIMITS.bytes;

export const isZip = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 4) === FILE_HEADER;

/** An offset that points outside the file throws, as does a broken stream. */
function orDamaged<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    if (codeOf(cause) === 'ERR_BUFFER_TOO_LARGE') throw overWordLimit(`${MAX_UNPACKED_BYTES} bytes once unpacked`);
    const message = 'This document or zip archive is damaged or incomplete. Save it again, or paste its words.';
    throw new EvensongError('unusable', message, { cause });
  }
}

function unpack(zip: Buffer, record: Buffer): Buffer {
  const method = record.readUInt16LE(10);
  const checksum = record.readInt32LE(16);
  const packedBytes = record.readUInt32LE(20);
  const header = zip.subarray(record.readUInt32LE(42));
  const nameBytes = header.readUInt16LE(26);
  const extraBytes = header.readUInt16LE(28);
  const packed = header.subarray(30 + nameBytes + extraBytes).subarray(0, packedBytes);
  const content = method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: MAX_UNPACKED_BYTES });
  if (crc32.buf(content) !== checksum) throw new Error('The checksum is wrong.');
  return content;
}

export function zipEntries(zip: Buffer): ZipEntry[] {
  return orDamaged(() => {
    const end = zip.subarray(zip.lastIndexOf(DIRECTORY_END));
    const count = end.readUInt16LE(10);
    let next = end.readUInt32LE(16);
    return Array.from({ length: count }, () => {
      const record = zip.subarray(next);
      const nameBytes = record.readUInt16LE(28);
      const extraBytes = record.readUInt16LE(30);
      const commentBytes = record.readUInt16LE(32);
      next += 46 + nameBytes + extraBytes + commentBytes;
      return { name: record.toString('utf8', 46, 46 + nameBytes), unpack: () => orDamaged(() => unpack(zip, record)) };
    });
  });
}
