import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { detectCodePage } from '../../base/text/code-page.ts';

/** Gives a tag's text as it was meant, or undefined if it is in a code page that cannot be told. */
export type MendText = (text: string) => string | undefined;

const WESTERN = 'windows-1252';
/** Western words seldom have three accented letters in a row. Other scripts, read as Latin-1, have little else. */
const OTHER_SCRIPT = /[\x80-\xff]{3}/;

const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');
const mayBeBytes = (text: string): boolean => /[\x80-\xff]/.test(text) && !/[\u0100-\uffff]/.test(text);

function asUtf8(text: string): string | undefined {
  const bytes = bytesOf(text);
  if (isUtf8(bytes)) return bytes.toString();
  // ID3v1 cuts a title at 30 bytes, even inside a character.
  const cut = bytesOf(text.replace(/[\xc2-\xf4][\x80-\xbf]{0,2}$/, ''));
  if (text.length === 30 && isUtf8(cut) && cut.some((byte) => byte > 0x7f)) return cut.toString();
  // A last byte of A0, as in "à", was taken for a space and trimmed.
  const whole = bytesOf(`${text}\xa0`);
  const isLikely = /[a-z]\xc3$|[\x80-\xbf] ?[\xc2-\xef][\x80-\xbf]?$/.test(text);
  return isLikely && isUtf8(whole) ? whole.toString() : undefined;
}

function codePageOf(texts: readonly string[], saysUnicode: boolean): string | undefined {
  const all = texts.join('\n');
  if (OTHER_SCRIPT.test(all)) return detectCodePage(bytesOf(all)) ?? (saysUnicode ? WESTERN : undefined);
  // A French title by a Danish singer fits no one Western alphabet, and would pass for Czech.
  if (saysUnicode || texts.every((text) => detectCodePage(bytesOf(text)) === WESTERN)) return WESTERN;
  return detectCodePage(bytesOf(all)) ?? WESTERN;
}

/**
 * ID3 and WAV tags claim to be Latin-1, but programs write UTF-8 in them, or their computer's code page. Read as
 * Latin-1 the bytes survive, and can be decoded again. `texts` are all those of one file, as a title alone is often too
 * short to tell by. Tags that say they are Unicode are changed only where they are plainly garbled.
 */
export function textMender(texts: readonly string[], saysUnicode: boolean): MendText {
  const legacy = texts.filter((text) => mayBeBytes(text) && asUtf8(text) === undefined);
  const page = codePageOf(legacy, saysUnicode);
  return (text) => {
    if (!mayBeBytes(text)) return text;
    const unicode = asUtf8(text);
    if (unicode !== undefined) return unicode;
    if (page) return iconv.decode(bytesOf(text), page).replaceAll('\ufffd', '');
    return OTHER_SCRIPT.test(text) ? undefined : text;
  };
}
