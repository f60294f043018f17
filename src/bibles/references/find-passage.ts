import { EvensongError } from '../../base/errors.ts';
import type { Bible, BibleVerse } from '../bible.ts';
import { BIBLE_BOOKS, englishBookName, hasOneChapter, isFullEnglishName } from '../books.ts';
import type { Passage } from '../passage.ts';
import type { BookNames } from './book-names.ts';
import type { VersePlace, VerseSpan } from './syntax.ts';
import {
  ambiguousComma,
  formatVerseSpans,
  osisOfSpans,
  parseOsisReference,
  parseVerseSpans,
  plainReference,
  REFERENCE_ADVICE,
  splitReference,
} from './syntax.ts';

/** Room for Psalm 119, which has 176. */
const MAX_VERSES = 200;
const MAX_CHARACTERS = 40_000;
const MAX_SPANS = 30;
/** Room for that many spans in OSIS, which is longer than what was typed. */
const MAX_REFERENCE_LENGTH = 1000;

interface Reference {
  book: string;
  /** As it was typed, unless that was OSIS. */
  name?: string;
  spans: VerseSpan[];
}

const invalid = (message: string): EvensongError => new EvensongError('invalid', message);

/** "Joh 3,16" is a verse, but someone who writes "Psalm 9,10" for an English Bible may as well mean two psalms. */
async function mayBeList(numbers: string, name: string, book: string, bible: Bible): Promise<boolean> {
  const [, first, second] = /^(\d+),(\d+)[.;,]?$/.exec(numbers) ?? [];
  if (!/^(en|und)\b/.test(bible.language)) return false;
  if (first === second || !isFullEnglishName(name, book) || !bible.books.has(book)) return false;
  // In a book of one chapter, any other first number can only be a verse.
  if (hasOneChapter(book)) return first === '1';
  return (await bible.versesOf(book)).some(({ chapter }) => chapter === Number(second));
}

async function parse(typed: string, bible: Bible, names: BookNames): Promise<Reference> {
  if (typed.length > MAX_REFERENCE_LENGTH) throw invalid(`That is too long for a reference. ${REFERENCE_ADVICE}`);
  const reference = plainReference(typed);
  const osis = parseOsisReference(reference);
  if (osis && (bible.books.has(osis.book) || BIBLE_BOOKS.some(({ id }) => id === osis.book))) return osis;

  const { name, numbers } = splitReference(reference);
  if (!name) throw invalid(`The reference names no book. ${REFERENCE_ADVICE}`);
  const books = await names.booksCalled(name, bible);
  const [book] = books;
  if (!book) throw invalid(`No book is called "${name}". Check its spelling, or write its name in full.`);
  if (books.length > 1) {
    const choices = books.map((id) => bible.books.get(id) ?? englishBookName(id)).join(' or ');
    throw invalid(`"${name}" is ambiguous: it could be ${choices}. Write the name in full.`);
  }
  if (await mayBeList(numbers, name, book, bible)) throw ambiguousComma(numbers, name, book);
  return { book, name, spans: parseVerseSpans(numbers, name, book) };
}

/** What listeners are shown, so in the Bible's language where that can be had. */
function bookTitle({ book, name, spans }: Reference, bible: Bible): string {
  const typed = /^(en|und)\b/.test(bible.language) ? undefined : name;
  const title = bible.books.get(book) ?? typed ?? englishBookName(book);
  const chapters = new Set(spans.flatMap(({ from, to }) => [from.chapter, to.chapter]));
  return title === 'Psalms' && chapters.size === 1 ? 'Psalm' : title;
}

/** Both ends must exist, and each chapter between. A verse between them that the translation leaves out is passed over. */
function versesIn(span: VerseSpan, all: readonly BibleVerse[], title: string, bible: Bible): BibleVerse[] {
  function find({ chapter, verse }: VersePlace): BibleVerse[] {
    const inChapter = all.filter((each) => each.chapter === chapter);
    const found = inChapter.filter((each) => verse === undefined || (each.verse <= verse && verse <= each.lastVerse));
    if (found.length > 0) return found;
    const end = inChapter.at(-1);
    const place = end ? `${chapter}:${verse}` : chapter;
    const last = end ? `verse of that chapter is ${end.lastVerse}` : `chapter is ${all.at(-1)?.chapter}`;
    throw invalid(`There is no ${title} ${place} in ${bible.name}. The last ${last}. Check the reference.`);
  }
  const { from, to } = span;
  const [first, last] = [find(from)[0], find(to).at(-1)];
  if ((to.chapter - from.chapter || (to.verse ?? 0) - (from.verse ?? 0)) < 0) {
    throw invalid(`${title} ${formatVerseSpans([span])} runs backwards. Put the earlier number first.`);
  }
  for (let chapter = from.chapter + 1; chapter < to.chapter; chapter++) find({ chapter });
  return first && last ? all.slice(all.indexOf(first), all.indexOf(last) + 1) : [];
}

/** Exactly the verses that were asked for, or an error that says why not. */
export async function findPassage(bible: Bible, typed: string, names: BookNames): Promise<Passage> {
  const reference = await parse(typed, bible, names);
  const { book, spans } = reference;
  if (!bible.books.has(book)) throw invalid(`${englishBookName(book)} is not in ${bible.name}. Choose another Bible.`);
  if (spans.length > MAX_SPANS)
    throw invalid(`A reference may have ${MAX_SPANS} parts. Divide it into several readings.`);

  const title = bookTitle(reference, bible);
  const isWholeBook = hasOneChapter(book) && osisOfSpans(book, spans) === `${book}.1`;
  const tidied = isWholeBook ? title : `${title} ${formatVerseSpans(spans)}`;
  const all = await bible.versesOf(book);
  const verses = spans
    .flatMap((span) => versesIn(span, all, title, bible))
    // "4, 5" names one verse twice where the translation joins them.
    .filter((verse, index, list) => verse !== list[index - 1])
    .map(({ chapter, verse, text }) => ({ chapter, verse, text }));
  if (verses.length > MAX_VERSES || verses.reduce((sum, { text }) => sum + text.length, 0) > MAX_CHARACTERS) {
    const limit = `${MAX_VERSES} verses and ${MAX_CHARACTERS.toLocaleString('en')} characters`;
    throw invalid(`${tidied} is too long: a passage may have ${limit}. Divide it into several readings.`);
  }
  const { language, name, copyright } = bible;
  return { reference: tidied, verses, language, name, copyright, osis: osisOfSpans(book, spans) };
}
