import { LRUCache } from 'lru-cache';
import { continuedResponses, cutInto, passagesOf, secondsToRead, splitParagraphs } from '../../contract/reading.ts';
import { tidyTitle } from '../../library/tags.ts';
import type { ContentItem, Service } from '../service.ts';

const TITLE_CHARACTERS = 40;

/** Holds the place of a paragraph that the second language lacks, so that those after it stay in step. */
export const NO_TRANSLATION = '—';

type Credits = Pick<ContentItem, 'language' | 'translationLanguage' | 'copyright'>;

/** The words that an item has of its own. */
export interface Reading extends Credits, Pick<ContentItem, 'translation' | 'times' | 'wordsPerMinute'> {
  text: string;
}

interface Passage {
  text: string;
  translation?: string;
  continuesResponse?: boolean;
  translationContinuesResponse?: boolean;
}

interface Layout {
  passages: Passage[];
  /** The seconds that it takes to read each. */
  lengths: number[];
}

// Cutting up a long text takes tens of milliseconds on the mixer's thread, and a service is planned again and again. So
// the results are kept, under all that they depend on. The sizes are estimates, in bytes.
const CACHE_BYTES = 16_000_000;
const ENTRY_BYTES = 100;
const knownSeconds = new LRUCache<string, number>({
  maxSize: CACHE_BYTES,
  sizeCalculation: (_, key) => ENTRY_BYTES + 2 * key.length,
});
const knownLayouts = new LRUCache<string, Layout>({
  maxSize: CACHE_BYTES,
  sizeCalculation: ({ passages }, key) => ENTRY_BYTES * (1 + passages.length) + 4 * key.length,
});

function cached<Value extends Layout | number>(cache: LRUCache<string, Value>, key: string, make: () => Value): Value {
  const value = cache.get(key) ?? make();
  cache.set(key, value);
  return value;
}

interface ReadingWords extends Credits {
  cues: (Passage & { start: number })[];
  verses: Passage[];
}

export function readingOf(item: ContentItem, service: Service): Reading | undefined {
  const { text, translation, language, translationLanguage, copyright } = item;
  if (!text) return undefined;
  const wordsPerMinute = item.wordsPerMinute ?? service.wordsPerMinute;
  const times = item.track ? item.times : undefined;
  return { text, translation, language, translationLanguage, copyright, wordsPerMinute, times };
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);

/** In whole seconds, so that a small change to the words seldom changes the sound. */
export function secondsOfReading(text: string, wordsPerMinute?: number): number {
  return cached(knownSeconds, `${wordsPerMinute} ${text}`, () => {
    const exact = sum(passagesOf(text).map((passage) => secondsToRead(passage, wordsPerMinute)));
    // The sum's rounding error depends on where the passages are cut, and must not tip it into the next second.
    return Math.ceil(exact - 1e-6);
  });
}

/** The first few words. */
export function titleOfWords(text: string): string {
  const line = [...tidyTitle(text.split('\n', 1)[0])];
  if (line.length <= TITLE_CHARACTERS) return line.join('').replace(/(?<=.)[,;:，；：]$/, '') || 'Untitled';
  const opening = line.slice(0, TITLE_CHARACTERS).join('');
  return `${opening.replace(/[,;:.]? \S*$/, '')}…`;
}

/** Paragraph by paragraph if both languages have as many; otherwise the second is spread over the whole. */
function pairedPassages({ text, translation = '' }: Reading): Passage[] {
  const [first, second] = [splitParagraphs(text), splitParagraphs(translation)];
  const isInStep = first.length === second.length;
  const pairs = isInStep ? first.map((each, i) => [each, second[i]]) : [[text, second.join('\n')]];
  return pairs.flatMap(([original = '', translated = '']) => {
    const passages = passagesOf(original);
    const alike = passagesOf(translated === NO_TRANSLATION ? '' : translated);
    const beneath = alike.length === passages.length ? alike : cutInto(alike.length ? translated : '', passages.length);
    const continued = continuedResponses(original, passages);
    const continuedBeneath = continuedResponses(isInStep ? translated : translation, beneath);
    return passages.map((passage, i) => ({
      text: passage,
      ...(beneath[i] && { translation: beneath[i] }),
      ...(continued[i] && { continuesResponse: true }),
      ...(continuedBeneath[i] && { translationContinuesResponse: true }),
    }));
  });
}

function layoutOf(reading: Reading): Layout {
  const { text, translation, wordsPerMinute } = reading;
  return cached(knownLayouts, JSON.stringify([wordsPerMinute, text, translation]), () => {
    const passages = pairedPassages(reading);
    return { passages, lengths: passages.map((passage) => secondsToRead(passage.text, wordsPerMinute)) };
  });
}

interface PlacedReading {
  reading?: Reading;
  seconds: number;
  trimStart: number;
  live?: boolean;
}

/** An item's own words, if it has any. Like a track's, the cues are timed from the start of the untrimmed track. */
export function wordsOfReading({ reading, seconds, trimStart, live }: PlacedReading): ReadingWords | undefined {
  if (!reading) return undefined;
  const { language, translationLanguage, copyright } = reading;
  const { passages, lengths } = layoutOf(reading);
  // Times that were taken before passages were added or removed no longer say which is which.
  const times = reading.times?.length === passages.length ? reading.times : [];
  const scale = seconds / sum(lengths);
  let elapsed = 0;
  const cues = passages.map((passage, i) => {
    const start = times[i] ?? trimStart + elapsed * scale;
    elapsed += lengths[i] ?? 0;
    return { ...passage, start };
  });
  return { cues, verses: live ? passages : [], language, translationLanguage, copyright };
}
