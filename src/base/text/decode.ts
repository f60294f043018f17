import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { EvensongError } from '../errors.ts';
import { detectCodePage } from './code-page.ts';

/** UTF-32 comes first, since its little-endian mark begins with that of UTF-16. */
const MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

const UNREADABLE = '\ufffd';
const CONTROL = /[^\P{Cc}\t-\r\x7f-\x9f]/u;
const MAX_STRAYS = 4;
const LINE_END = /\r{0,2}\n|[\r\v\f\x85\u2028\u2029]/g;
/** DOS tools end a file with Ctrl-Z, and C programs with a zero. */
const END_MARKS = ['\x1a', '\0'];

function markedEncoding(bytes: Buffer): string | undefined {
  const head = bytes.toString('hex', 0, 4);
  return MARKS.find(([mark]) => head.startsWith(mark))?.[1];
}

/**
 * Detects UTF-16 that has no byte-order mark: in any script, its spaces, digits and line ends have a zero high byte.
 */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const count = (byte: number): number => bytes.reduce((sum, other) => sum + Number(other === byte), 0);
  // In UTF-16 each space and line end brings a zero byte. With far fewer zeros than that, they are only strays.
  if (bytes.length % 2 !== 0 || count(0x20) + count(0x0a) > 3 * count(0)) return undefined;
  const weight = (unit: number): number => (unit === 0 || unit > 0x7e ? 0 : unit <= 0x20 ? 8 : 1);
  let lead = 0;
  for (let at = 0; at < bytes.length; at += 2) lead += weight(bytes.readUInt16LE(at)) - weight(bytes.readUInt16BE(at));
  if (lead === 0) return undefined;
  return lead > 0 ? 'utf-16le' : 'utf-16be';
}

/** A few stray bytes must not turn all the rest of a UTF-8 file into a code page's gibberish. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const unusual = bytes.toString('utf8').replace(/\p{ASCII}+/gu, '');
  const sound = unusual.replaceAll(UNREADABLE, '');
  // Other code pages spell valid UTF-8 by chance, but seldom Western letters and quotation marks.
  const western = sound.replace(/[^\xa0-\u017f\u2010-\u2026]/g, '');
  return sound.length > unusual.length * 0.75 || western.length >= unusual.length / 2;
}

function isBinary(text: string): boolean {
  return text.startsWith('%PDF-') || text.split(CONTROL, MAX_STRAYS + 2).length > MAX_STRAYS + 1;
}

function notText(): EvensongError {
  const advice = 'If it comes from a word processor or is a PDF, save it as plain text (UTF-8).';
  return new EvensongError('unusable', `This is not a text file. ${advice}`);
}

function detectEncoding(bytes: Buffer): string {
  const wide = unmarkedUtf16(bytes);
  if (wide) return wide;
  if (isUtf8(bytes) || isDamagedUtf8(bytes)) return 'utf-8';
  if (isBinary(bytes.toString('latin1'))) throw notText();
  const page = detectCodePage(bytes);
  if (page) return page;
  const advice = 'Save it as UTF-8, or name its encoding, such as windows-1251.';
  throw new EvensongError('unusable', `It is not clear which encoding this file is in. ${advice}`);
}

/**
 * Reads a text file however it was saved, and ends its lines with `\n`.
 * A byte-order mark decides the encoding; then `encoding`, if given; else the content does.
 */
export function decodeText(bytes: Uint8Array, encoding?: string): string {
  if (encoding !== undefined && (!iconv.encodingExists(encoding) || /base.?64|hex/i.test(encoding))) {
    const message = `"${encoding}" is not a known encoding. Use a name such as utf-8, windows-1252 or shift_jis.`;
    throw new EvensongError('invalid', message);
  }
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const used = markedEncoding(buffer) ?? encoding ?? detectEncoding(buffer);
  const decoded = iconv.decode(buffer, used);
  // Files that were joined have byte-order marks in the middle.
  const text = (END_MARKS.includes(decoded.slice(-1)) ? decoded.slice(0, -1) : decoded)
    .replaceAll('\ufeff', '')
    .replace(LINE_END, '\n');
  if (isBinary(text)) throw notText();
  const damage = text.replace(CONTROL, UNREADABLE).indexOf(UNREADABLE);
  if (damage >= 0) {
    const line = text.slice(0, damage).split('\n').length;
    const advice = 'Correct it and save the file as UTF-8.';
    throw new EvensongError('unusable', `Line ${line} has a character that cannot be read as ${used}. ${advice}`);
  }
  return text;
}
