import { type TimedLine, type Verse, WORD_LIMITS, type Words } from './words.ts';

/** Two people who time one line by ear differ by less than this. */
const SAME_LINE_SECONDS = 1;

type Texts = (string | undefined)[];

/** The index of the last cue that starts by `time`, or -1. */
function indexAt(cues: readonly TimedLine[], time: number): number {
  let [low, high] = [0, cues.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((cues[middle]?.start ?? 0) <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/**
 * The index of the cue that a translated line at `time` belongs to: the one that is showing, or the next if that is
 * about to begin or is nearer than the end of the last.
 */
function ownerAt(cues: readonly TimedLine[], time: number): number {
  const index = indexAt(cues, time);
  const [showing, next] = [cues[index], cues[index + 1]];
  if (!showing || !next) return Math.max(0, index);
  const wait = next.start - time;
  const sooner = wait < Math.min(SAME_LINE_SECONDS, time - showing.start) || wait < time - (showing.end ?? next.start);
  return sooner ? index + 1 : index;
}

function byTime(cues: readonly TimedLine[], second: readonly TimedLine[]): Texts {
  const owned = cues.map((): string[] => []);
  for (const { start, text } of second) owned[ownerAt(cues, start)]?.push(text);
  return cues.map(({ start }, index) => {
    // One long subtitle may stand under several short lines.
    const earlier = second[indexAt(second, start)];
    const lasting = earlier?.end !== undefined && earlier.end > start + SAME_LINE_SECONDS;
    return owned[index]?.join('\n') || (lasting ? earlier.text : undefined);
  });
}

/**
 * Pairs verses by label if the translation uses the same labels, so that a chorus written once serves each time.
 * Otherwise it pairs them in order.
 */
function byVerse(verses: readonly Verse[], second: readonly Verse[]): Texts | undefined {
  const labels = new Set(verses.map(({ label }) => label?.toLowerCase()));
  const named = new Map(second.map(({ label, text }) => [label?.toLowerCase(), text]));
  if (named.size === second.length && [...named.keys()].every((label) => label && labels.has(label))) {
    return verses.map(({ label }) => named.get(label?.toLowerCase()));
  }
  return second.length <= verses.length ? second.map(({ text }) => text) : undefined;
}

/**
 * Pairs timed words with an untimed translation, or the reverse. The two must have as many entries, or as many lines.
 */
function byCount(own: readonly { text: string }[], second: readonly { text: string }[]): Texts | undefined {
  if (own.length === second.length) return second.map(({ text }) => text);
  const lines = second.flatMap(({ text }) => text.split('\n'));
  const counts = own.map(({ text }) => text.split('\n').length);
  if (lines.length !== counts.reduce((sum, count) => sum + count, 0)) return undefined;
  return counts.map((count) => lines.splice(0, count).join('\n'));
}

function pair(words: Words, second: Words): Texts | undefined {
  if (words.cues.length > 0 && second.cues.length > 0) return byTime(words.cues, second.cues);
  if (words.verses.length > 0 && second.verses.length > 0) return byVerse(words.verses, second.verses);
  return byCount([...words.cues, ...words.verses], [...second.cues, ...second.verses]);
}

/** Sets a second language beneath the words; undefined if the two cannot be paired. */
export function withTranslation(words: Words, second: Words): Words | undefined {
  const texts = pair(words, second);
  // The size is checked again, because one passage that is repeated under many lines can outgrow the file that it came
  // from.
  if (!texts || texts.reduce((sum, text) => sum + (text?.length ?? 0), 0) > WORD_LIMITS.characters) return undefined;
  return {
    ...words,
    cues: words.cues.map((cue, index) => ({ ...cue, translation: texts[index] })),
    verses: words.verses.map((verse, index) => ({ ...verse, translation: texts[index] || undefined })),
    translationLanguage: second.language,
  };
}

export const hasTranslation = ({ cues, verses }: Words): boolean =>
  [...cues, ...verses].some(({ translation }) => translation);

/** Parts words from their second language, so that `withTranslation` joins the two again exactly. */
export function splitTranslation(both: Words): { words: Words; second: Words } {
  const { translationLanguage, cues, verses, ...rest } = both;
  return {
    words: {
      ...rest,
      cues: cues.map(({ translation: _, ...cue }) => cue),
      verses: verses.map(({ translation: _, ...verse }) => verse),
    },
    second: {
      cues: cues.flatMap(({ start, translation }) => (translation ? { start, text: translation } : [])),
      // Verses pair in order, so one that is not translated holds its place with an empty text.
      verses: verses.map(({ label, translation }) => ({ label, text: translation ?? '' })),
      language: translationLanguage,
    },
  };
}
