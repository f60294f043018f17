import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline as connect } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import crc32 from 'crc-32';
import yauzl from 'yauzl';
import { EvensongError, messageOf } from '../../base/errors.ts';
import { checkBibleLimit, damagedBible } from './limits.ts';

export interface UnpackedFile {
  name: string;
  content: AsyncIterable<Buffer>;
}

/** Small, since each piece is parsed in one turn of the event loop. */
const PIECE_BYTES = 16_384;
/** Folders, and the hidden files that macOS adds. */
const NOT_CONTENT = /\/$|(^|\/)(\.|__MACOSX)/;

/** A zip is read from its end, so the upload has to be on disk. */
export async function saveBibleUpload(
  content: AsyncIterable<Uint8Array>,
  path: string,
  signal: AbortSignal,
): Promise<void> {
  async function* limited(): AsyncGenerator<Uint8Array> {
    let bytes = 0;
    for await (const piece of content) {
      bytes += piece.length;
      checkBibleLimit('uploadBytes', bytes, 'in it; zipped, it may be small enough');
      yield piece;
    }
  }
  await pipeline(limited(), createWriteStream(path), { signal });
}

const notUnpacked = (cause: unknown): EvensongError =>
  cause instanceof EvensongError ? cause : damagedBible(`The file could not be unpacked (${messageOf(cause)}).`, cause);

async function* entryContent(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new EvensongError('unusable', 'The zip has a password. Zip it again without one.');
  let sum = 0;
  for await (const piece of await zip.openReadStreamPromise(entry)) {
    sum = crc32.buf(piece, sum);
    yield piece;
  }
  // yauzl leaves this check to its caller.
  if (sum >>> 0 !== entry.crc32) throw damagedBible(`${entry.fileName} is damaged in the zip.`);
}

async function* zipEntries(path: string): AsyncGenerator<UnpackedFile> {
  const zip = await yauzl.openPromise(path, { autoClose: false });
  try {
    checkBibleLimit('zipEntries', zip.entryCount, 'files in it');
    for await (const entry of zip.eachEntry()) {
      if (!NOT_CONTENT.test(entry.fileName)) yield { name: entry.fileName, content: entryContent(zip, entry) };
    }
  } finally {
    zip.close();
  }
}

async function* filesIn(path: string, name: string): AsyncGenerator<UnpackedFile> {
  const magic = Buffer.concat(await createReadStream(path, { end: 1 }).toArray()).toString('latin1');
  if (magic === 'PK') return yield* zipEntries(path);
  const file = createReadStream(path, { highWaterMark: PIECE_BYTES });
  // An error of either stream reaches whoever reads the last.
  yield { name, content: magic === '\x1f\x8b' ? connect(file, createGunzip(), () => {}) : file };
}

/** The file itself, or those that are packed in it. Bytes are counted as they come out, whatever the archive claims. */
export async function* unpackBible(path: string, fileName: string): AsyncGenerator<UnpackedFile> {
  let bytes = 0;
  async function* counted(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    try {
      for await (const piece of content) {
        bytes += piece.length;
        checkBibleLimit('unpackedBytes', bytes, 'in it once it is unpacked');
        for (let at = 0; at < piece.length; at += PIECE_BYTES) yield piece.subarray(at, at + PIECE_BYTES);
      }
    } catch (cause) {
      throw notUnpacked(cause);
    }
  }
  try {
    for await (const { name, content } of filesIn(path, fileName)) yield { name, content: counted(content) };
  } catch (cause) {
    throw notUnpacked(cause);
  }
}
