import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';

const HEAD_BYTES = 16_384;

/** The start of a file, with one character for each byte, so that patterns can be matched against it. */
export async function readHead(path: string): Promise<string> {
  return (await buffer(createReadStream(path, { end: HEAD_BYTES - 1 }))).toString('latin1');
}
