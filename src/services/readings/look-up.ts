import { setImmediate } from 'node:timers/promises';
import { EvensongError } from '../../base/errors.ts';
import { validate } from '../../base/validate.ts';
import type { PassageSource, PassageVerse } from '../../bibles/passage.ts';
import { MAX_TEXT_CHARACTERS, splitParagraphs } from '../../contract/reading.ts';
import { type ContentItem, type Service, type ServiceItem, serviceSchema } from '../service.ts';
import { NO_TRANSLATION } from './reading.ts';

const DEFAULT_BIBLE = 'kjv';

type Words = Pick<ContentItem, 'text' | 'translation' | 'language' | 'translationLanguage' | 'copyright'>;

/** An item whose words may stand for those of `item`, in place of the Bible's. */
type FindWords = (item: ContentItem) => ContentItem | undefined;

export interface LookUpOptions {
  /** Asked before any Bible. Where it finds words, the reference is not looked up. */
  known?: FindWords;
  /** Asked if the passage cannot be looked up, as when its Bible has been deleted. */
  fallback?: FindWords;
}

/** The items of a service that ask for the same passage as `item`, from the same Bibles. */
export function itemsWithPassage({ items }: Service, item: ContentItem): ContentItem[] {
  const request = ({ reference, bible = DEFAULT_BIBLE, secondBible }: ContentItem): string =>
    JSON.stringify([reference, bible, secondBible]);
  return items.flatMap((each) => (each.kind !== 'silence' && request(each) === request(item) ? each : []));
}

const asParagraph = ({ text }: PassageVerse): string => splitParagraphs(text).join('\n');

/** A paragraph for each verse of `first`. A verse that only `second` has joins the one before it. */
function inStep(first: readonly PassageVerse[], second: readonly PassageVerse[]): string {
  const paragraphs = first.map((): string[] => []);
  let at = 0;
  for (const each of second) {
    const isSame = ({ chapter, verse }: PassageVerse, i: number): boolean =>
      chapter === each.chapter && verse === each.verse && paragraphs[i]?.length === 0;
    const match = first.findIndex(isSame);
    if (match >= 0) at = match;
    paragraphs[at]?.push(asParagraph(each));
  }
  return paragraphs.map((verses) => verses.join(' ').trim() || NO_TRANSLATION).join('\n\n');
}

async function wordsFromBibles(item: ContentItem, reference: string, bibles: PassageSource): Promise<Words> {
  const first = await bibles.passage(item.bible ?? DEFAULT_BIBLE, reference);
  const verses = first.verses.filter(asParagraph);
  const text = verses.map(asParagraph).join('\n\n');
  if (text.length > MAX_TEXT_CHARACTERS) {
    throw new EvensongError('too-large', `${first.reference} is too long for one reading. Divide it between several.`);
  }
  const second = item.secondBible === undefined ? undefined : await bibles.passage(item.secondBible, first.osis);
  const copyright = [...new Set([first.copyright, second?.copyright])].filter(Boolean).join('\n');
  return {
    text,
    translation: second && inStep(verses, second.verses),
    language: first.language || undefined,
    translationLanguage: second?.language || undefined,
    copyright: copyright || undefined,
  };
}

/**
 * The service, with the words of each reference written into its item. From then on it needs no Bible: it plays, and is
 * restored from a backup, with the words that its host saw.
 */
export async function lookUpReferences(
  service: Service,
  bibles: PassageSource,
  { known, fallback }: LookUpOptions = {},
): Promise<Service> {
  async function withWords(item: ServiceItem, index: number): Promise<ServiceItem> {
    if (item.kind === 'silence' || item.reference === undefined) return item;
    const orFallback = (cause: unknown): Words => {
      if (!(cause instanceof EvensongError)) throw cause;
      const words = fallback?.(item);
      if (words) return words;
      // "Not found" would be taken to mean the service itself.
      const kind = cause.kind === 'not-found' ? 'unusable' : cause.kind;
      throw new EvensongError(kind, `Item ${index + 1}: ${cause.message}`, { cause });
    };
    // There may be hundreds of references, and the mixer shares this thread.
    await setImmediate();
    const { text, translation, language, translationLanguage, copyright } =
      known?.(item) ?? (await wordsFromBibles(item, item.reference, bibles).catch(orFallback));
    return { ...item, bible: item.bible ?? DEFAULT_BIBLE, text, translation, language, translationLanguage, copyright };
  }
  const items: ServiceItem[] = [];
  for (const [index, item] of service.items.entries()) items.push(await withWords(item, index));
  // The words that were added count towards the limits on text.
  return validate(serviceSchema, { ...service, items });
}
