import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

const MAX_TITLE_CHARACTERS = 200;
const BLOCK_UNIT = 16;

/** A title as listeners are to see it. Senders seldom name their encoding, and often name the wrong one. */
export function readTitle(bytes: Buffer, charset = ''): string {
  const named = iconv.encodingExists(charset) && !/utf|8859-?1$|latin-?1$/i.test(charset);
  const text = iconv.decode(bytes, named ? charset : isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  const line = text.replace(/[\p{Cc}\s]+/gu, ' ').trim();
  return [...line].slice(0, MAX_TITLE_CHARACTERS).join('').trim();
}

/** The title in the query of Icecast's `/admin/metadata`, whose escapes stand for bytes in any encoding. */
export function titleInQuery(query: string): string {
  const bytesOf = (name: string): Buffer => {
    const escaped = new RegExp(`(?:^|&)${name}=([^&]*)`).exec(query)?.[1] ?? '';
    const byteOf = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
    return Buffer.from(escaped.replaceAll('+', ' ').replace(/%([0-9a-f]{2})/gi, byteOf), 'latin1');
  };
  const read = (bytes: Buffer): string => readTitle(bytes, bytesOf('charset').toString());
  const [artist, title] = [bytesOf('artist'), bytesOf('title')];
  const separator = Buffer.from(artist.length > 0 && title.length > 0 ? ' - ' : '');
  return read(bytesOf('song')) || read(Buffer.concat([artist, separator, title]));
}

/** Takes out the block of text that an Icecast server puts after every `interval` bytes of sound. */
export async function* withoutTitles(
  stream: AsyncIterable<Buffer>,
  interval: number,
  onTitle: (text: string) => void,
): AsyncGenerator<Buffer> {
  let soundLeft = interval;
  let rest: Buffer = Buffer.alloc(0);
  for await (const bytes of stream) {
    rest = rest.length > 0 ? Buffer.concat([rest, bytes]) : bytes;
    while (rest.length > 0) {
      if (soundLeft > 0) {
        const sound = rest.subarray(0, soundLeft);
        rest = rest.subarray(sound.length);
        soundLeft -= sound.length;
        yield sound;
        continue;
      }
      const end = 1 + rest.readUInt8(0) * BLOCK_UNIT;
      if (rest.length < end) break;
      // Quotation marks in a title are not escaped, so only the next field or the padding shows where it ends.
      const title = /StreamTitle='(.*?)';(?=\w+=|\0|$)/s.exec(rest.toString('latin1', 1, end))?.[1];
      if (title !== undefined) onTitle(readTitle(Buffer.from(title, 'latin1')));
      rest = rest.subarray(end);
      soundLeft = interval;
    }
  }
}
