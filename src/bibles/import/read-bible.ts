import { setImmediate as nextTurn } from 'node:timers/promises';
import { decodeHTML } from 'entities';
import { EvensongError } from '../../base/errors.ts';
import type { BibleInfo } from '../bible.ts';
import { type BibleParser, type CollectedBook, VerseCollector } from './collector.ts';
import { decodeTextStream } from './decode-stream.ts';
import { inferBibleLanguage, languageTagOf } from './language.ts';
import { damagedBible, ONE_BIBLE } from './limits.ts';
import { type UnpackedFile, unpackBible } from './unpack.ts';
import { UsfmParser } from './usfm.ts';
import { XmlBibleParser } from './xml.ts';
import { XML_FORMATS } from './xml-formats.ts';

const EXTENSIONS = /(\.(xml|osis|usfx|zefania|usfm|sfm|txt|zip|gz))+$/i;
/** USFM has no place for a copyright line, so it comes in a file beside the books. */
const NOTICE_FILE = /(^|\/)(copr|copyright|licen[cs]e)[^/]*$/i;
/** So much is parsed in one turn of the event loop. */
const STEP_CHARACTERS = 16_384;

/** Tells the format by how the file begins, whatever it is called. */
function parserFor(start: string, fileName: string, out: VerseCollector): BibleParser | undefined {
  if (!start.startsWith('<')) return /^[ \t]*\\id\s/im.test(start) ? new UsfmParser(out) : undefined;
  const root = /<(?:\w+:)?(\w+)/.exec(start.replace(/<!--.*?(-->|$)/gs, ''))?.[1];
  const format = XML_FORMATS.get(root?.toLowerCase() ?? '');
  return format && new XmlBibleParser(format, out, fileName);
}

function readNotice(text: string, out: VerseCollector): void {
  const lines = text.split(/<\/?(?:p|br|div|h\d|title)\b[^<>]*>|\n\s*\n/i);
  for (const line of lines) out.describe('remark', decodeHTML(line.replace(/<[^<>]*>/g, '')));
}

/** A file that is no Bible is passed over, since zips come with style sheets, fonts and the like. */
async function readFile({ name, content }: UnpackedFile, out: VerseCollector, signal: AbortSignal): Promise<void> {
  let parser: BibleParser | undefined;
  for await (const piece of decodeTextStream(content)) {
    signal.throwIfAborted();
    const text = parser ? piece : piece.trimStart();
    if (!text) continue;
    parser ??= parserFor(text, name, out);
    if (!parser) {
      if (NOTICE_FILE.test(name)) readNotice(text, out);
      else if (/^\\v \d/m.test(text)) throw damagedBible(`${name} has verses, but no \\id line to name their book.`);
      return;
    }
    for (let at = 0; at < text.length; at += STEP_CHARACTERS) {
      parser.write(text.slice(at, at + STEP_CHARACTERS));
      await nextTurn();
    }
  }
  parser?.end();
}

/** Streams a file of any format, and keeps only the words of its verses. */
export async function readBible(
  path: string,
  fileName: string,
  signal: AbortSignal,
): Promise<Omit<BibleInfo, 'id'> & { books: CollectedBook[] }> {
  const out = new VerseCollector();
  for await (const file of unpackBible(path, fileName)) await readFile(file, out, signal);
  const books = out.books();
  if (books.length === 0) throw new EvensongError('unusable', `No verses were found in ${fileName}. ${ONE_BIBLE}`);

  const sample = books[0]?.verses.slice(0, 20).map(({ text }) => text) ?? [];
  // Converters put the path of their first input where the title belongs.
  const title = out.name && !EXTENSIONS.test(out.name) ? out.name : undefined;
  return {
    name: title ?? (fileName.slice(0, 120).replace(EXTENSIONS, '') || 'Bible'),
    language: languageTagOf(out.language ?? '') ?? inferBibleLanguage(sample.join(''), fileName),
    copyright: out.copyright,
    verseCount: books.reduce((sum, { verses }) => sum + verses.length, 0),
    books,
  };
}
