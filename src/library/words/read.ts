import { isUtf8 } from 'node:buffer';
import { EvensongError } from '../../base/errors.ts';
import { decodeText } from '../../base/text/decode.ts';
import { isChordPro, readChordPro } from './formats/chordpro.ts';
import { isLrc, readLrc } from './formats/lrc.ts';
import { isXml, readOpenLyrics } from './formats/openlyrics.ts';
import { readPlain } from './formats/plain.ts';
import { textOfDocx } from './formats/programs/docx.ts';
import { isOpenSong, readOpenSong } from './formats/programs/opensong.ts';
import { isSongBeamer, readSongBeamer } from './formats/programs/songbeamer.ts';
import { isSongSelectUsr, readSongSelectUsr } from './formats/programs/songselect-usr.ts';
import { refuseUnreadBinary, refuseUnreadText } from './formats/programs/unread.ts';
import { isSbv, readSbv } from './formats/sbv.ts';
import { isSongSelect, readSongSelect } from './formats/songselect.ts';
import { isSrt, readSrt } from './formats/srt.ts';
import { hasTypedTimes, readTypedTimes } from './formats/typed-times.ts';
import { isWebVtt, readWebVtt } from './formats/webvtt.ts';
import { languageTag } from './language.ts';
import { type Line, linesOf } from './lines.ts';
import { checkCount, overWordLimit, WORD_LIMITS, type Words } from './words.ts';

export interface ReadOptions {
  /** For a file whose code page cannot be told from its content. */
  encoding?: string;
  /** A BCP 47 tag. It outranks what the file says. */
  language?: string;
}

interface Format {
  matches(lines: readonly Line[]): boolean;
  /** `text` is the whole file, with its spaces as they were. */
  read(lines: readonly Line[], language: string | undefined, text: string): Words;
}

/** Tried in this order, with the most distinctive formats first. A file that matches none is plain text. */
const FORMATS: readonly Format[] = [
  { matches: isWebVtt, read: readWebVtt },
  { matches: isOpenSong, read: (_lines, _language, text) => readOpenSong(text) },
  { matches: isXml, read: readOpenLyrics },
  { matches: isSongSelectUsr, read: readSongSelectUsr },
  { matches: isSongBeamer, read: readSongBeamer },
  { matches: isSbv, read: readSbv },
  { matches: isSrt, read: readSrt },
  { matches: isLrc, read: readLrc },
  { matches: hasTypedTimes, read: readTypedTimes },
  { matches: isChordPro, read: readChordPro },
  { matches: isSongSelect, read: readSongSelect },
];

/** Checks words from any source against the limits, and drops a language tag that is not valid. */
export function checkWords(words: Words): Words {
  const entries = [...words.cues, ...words.verses];
  if (entries.length === 0) throw new EvensongError('unusable', 'The file has no words in it. Choose another file.');
  checkCount(entries.length);
  const texts = [
    ...[words.title, words.author, words.copyright, words.ccli],
    ...entries.flatMap(({ label, text, translation }) => [label, text, translation]),
  ];
  const characters = texts.reduce((sum, text) => sum + (text?.length ?? 0), 0);
  if (characters > WORD_LIMITS.characters) throw overWordLimit(`${WORD_LIMITS.characters} characters of words`);
  return {
    ...words,
    language: languageTag(words.language),
    translationLanguage: languageTag(words.translationLanguage),
  };
}

/**
 * The encoding that an XML declaration names, if it is a code page and the file is not valid UTF-8. Editors that
 * convert a file to Unicode leave the old declaration in it.
 */
function declaredEncoding(bytes: Buffer): string | undefined {
  if (isUtf8(bytes)) return undefined;
  return /^<\?xml [^<>]*encoding=["'](?!utf)([\w-]+)/i.exec(bytes.toString('latin1', 0, 100))?.[1];
}

function textOf(bytes: Buffer, encoding?: string): string {
  const document = textOfDocx(bytes);
  if (document !== undefined) return document;
  refuseUnreadBinary(bytes);
  const text = decodeText(bytes, encoding ?? declaredEncoding(bytes));
  refuseUnreadText(text);
  return text;
}

/** Reads a file of words, telling its encoding and format from its content. */
export function readWords(bytes: Buffer, { encoding, language }: ReadOptions = {}): Words {
  if (bytes.length > WORD_LIMITS.bytes) throw overWordLimit(`${WORD_LIMITS.bytes} bytes`);
  const text = textOf(bytes, encoding);
  const lines = linesOf(text);
  const format = FORMATS.find(({ matches }) => matches(lines));
  const words = format ? format.read(lines, language, text) : readPlain(lines);
  return checkWords({ ...words, language: language ?? words.language });
}
