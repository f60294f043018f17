// Reads and writes the numbers of a reference. Whether they exist is for the Bible to say.

import { EvensongError } from '../../base/errors.ts';
import { withPlainDigits } from '../../base/text/digits.ts';
import { hasOneChapter } from '../books.ts';

/** With no verse, a whole chapter. */
export interface VersePlace {
  chapter: number;
  verse?: number;
}

export interface VerseSpan {
  from: VersePlace;
  to: VersePlace;
}

const OSIS_PLACE = /^([A-Za-z0-9]+)\.(\d{1,3})(?:\.(\d{1,3}))?$/;
const TYPED_SPAN = /^(?:(\d{1,3}):)?(\d{1,3})(?:-(?:(\d{1,3}):)?(\d{1,3}))?$/;
export const REFERENCE_ADVICE = 'Write it like "Psalm 23" or "1 Cor 13:4-7, 13".';

/** Gives one spelling to what keyboards and word processors spell in many ways. */
export function plainReference(typed: string): string {
  return withPlainDigits(typed.normalize('NFKC'))
    .replace(/\p{Cf}/gu, '')
    .replace(/[\p{Pd}−~]/gu, '-')
    .replace(/[،、]/g, ',')
    .replaceAll('؛', ';')
    .replace(/\s+/g, ' ')
    .trim();
}

/** Splits "1 Cor. 13:4" at the first digit after a letter. */
export function splitReference(reference: string): { name: string; numbers: string } {
  const [, name = '', numbers = ''] = /^(\P{L}*\p{L}\D*)(.*)$/u.exec(reference) ?? [];
  return { name: name.replace(/(?: chapter| ch|第)?[ .]*$/i, ''), numbers };
}

/** Reads what `osisOfSpans` writes, and gives nothing for anything else. */
export function parseOsisReference(reference: string): { book: string; spans: VerseSpan[] } | undefined {
  const book = reference.split('.')[0] ?? '';
  function placeOf(text: string | undefined): VersePlace | undefined {
    const [, named, chapter, verse] = OSIS_PLACE.exec(text ?? '') ?? [];
    return named === book ? { chapter: Number(chapter), verse: verse ? Number(verse) : undefined } : undefined;
  }
  const spans: VerseSpan[] = [];
  for (const part of reference.split(',')) {
    const [first, last = first, ...more] = part.split('-');
    const [from, to] = [placeOf(first), placeOf(last)];
    if (!from || !to || more.length > 0 || (from.verse === undefined) !== (to.verse === undefined)) return undefined;
    spans.push({ from, to });
  }
  return { book, spans };
}

/** Rewrites other ways to mark chapters and verses as "3:16-18,20", with no spaces. */
function withColons(numbers: string, name: string, book: string): string {
  const marked = numbers
    .replace(/[.;,]$/, '')
    .replace(/(?<=\d) ?[장편章篇] ?第?(?=\d)|(?<=\d),? ?(?:verses?|vv?\.?) ?(?=\d)/gi, ':')
    .replace(/(?<=\d) ?[장편章篇절节節]/g, '')
    .replace(/ ?([-:;]) ?/g, '$1');
  const [, chapter, comma] = /^(\d+)( ?, ?)(\d+)/.exec(marked) ?? [];
  if (marked.includes(':')) return marked.replace(/ ?, ?/g, ',');
  if (!comma || (hasOneChapter(book) && chapter !== '1')) return marked.replace(/ ?, ?/g, ',').replaceAll('.', ':');
  // Much of Europe writes "3,16-18.20".
  if (comma === ',') return marked.replaceAll(',', ':').replace(/\. ?/g, ',');
  throw ambiguousComma(numbers, name, book);
}

/** The error for numbers such as "9, 10", which may be a chapter and its verse, or a list. */
export function ambiguousComma(numbers: string, name: string, book: string): EvensongError {
  const [chapter, next] = numbers.match(/\d+/g) ?? [];
  const other = hasOneChapter(book)
    ? `"${name} 1:1, ${next}" for two`
    : `"${name} ${chapter}; ${next}" for two chapters`;
  const advice = `Write "${name} ${chapter}:${next}" for one verse, or ${other}.`;
  return new EvensongError('invalid', `"${name} ${numbers}" is ambiguous. ${advice}`);
}

/** Reads all that follows the book's name, or throws. */
export function parseVerseSpans(numbers: string, name: string, book: string): VerseSpan[] {
  const isShort = hasOneChapter(book);
  if (numbers === '') {
    if (isShort) return [{ from: { chapter: 1 }, to: { chapter: 1 } }];
    throw new EvensongError('invalid', `"${name}" is a whole book. Add a chapter, as in "${name} 1".`);
  }
  const text = withColons(numbers, name, book);
  if (isShort && text === '1') {
    const advice = `Write "${name}" for all of it, or "${name} 1:1" for its first verse.`;
    throw new EvensongError('invalid', `"${name} 1" is ambiguous, as the book has one chapter. ${advice}`);
  }
  const unreadable = (): EvensongError =>
    new EvensongError(
      'invalid',
      `"${numbers}" cannot be read as chapters and whole verses of one book. ${REFERENCE_ADVICE}`,
    );

  return text.split(';').flatMap((group) => {
    // Once a chapter has been named with a colon, bare numbers are its verses, until the next semicolon.
    let chapter = isShort ? 1 : undefined;
    return group.split(',').map((part): VerseSpan => {
      const [, fromChapter, first, toChapter, last = first] = TYPED_SPAN.exec(part) ?? [];
      if (first === undefined) throw unreadable();
      if (fromChapter) chapter = Number(fromChapter);
      if (chapter === undefined) {
        if (toChapter) throw unreadable();
        return { from: { chapter: Number(first) }, to: { chapter: Number(last) } };
      }
      const from = { chapter, verse: Number(first) };
      if (toChapter) chapter = Number(toChapter);
      return { from, to: { chapter, verse: Number(last) } };
    });
  });
}

const isOnePlace = ({ from, to }: VerseSpan): boolean => from.chapter === to.chapter && from.verse === to.verse;
const written = ({ chapter, verse }: VersePlace, mark: string): string =>
  verse === undefined ? `${chapter}` : `${chapter}${mark}${verse}`;

export function osisOfSpans(book: string, spans: readonly VerseSpan[]): string {
  const ends = (span: VerseSpan): VersePlace[] => (isOnePlace(span) ? [span.from] : [span.from, span.to]);
  return spans
    .map((span) =>
      ends(span)
        .map((place) => `${book}.${written(place, '.')}`)
        .join('-'),
    )
    .join(',');
}

/** Such as "13:4-7, 13; 14:1". */
export function formatVerseSpans(spans: readonly VerseSpan[]): string {
  const parts = spans.map((span, index) => {
    const { from, to } = span;
    const before = spans[index - 1]?.to;
    const goesOn = from.verse !== undefined && before?.verse !== undefined && before.chapter === from.chapter;
    const start = goesOn ? `, ${from.verse}` : `${before ? '; ' : ''}${written(from, ':')}`;
    if (isOnePlace(span)) return start;
    return `${start}-${from.chapter === to.chapter ? to.verse : written(to, ':')}`;
  });
  return parts.join('');
}
