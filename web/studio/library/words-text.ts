import type { WordsJson } from '../../../src/contract/answers/library.ts';
import { creditLines, linesOfVerse, SECOND_LANGUAGE_MARK } from '../../../src/contract/words-text.ts';

type Passage = WordsJson['verses'][number];

/** To the hundredth of a second, as is usual in LRC, or to the thousandth where that is needed. */
function stamp(seconds: number): string {
  const milliseconds = Math.round(seconds * 1000);
  const digits = (value: number, count = 2): string => String(Math.floor(value)).padStart(count, '0');
  const fraction = digits(milliseconds % 1000, 3).replace(/0$/, '');
  return `[${digits(milliseconds / 60_000)}:${digits((milliseconds / 1000) % 60)}.${fraction}]`;
}

function passageText({ label, text, translation }: Passage, time = ''): string {
  const second = translation ? translation.split('\n').map((line) => `${SECOND_LANGUAGE_MARK} ${line}`) : [];
  return [...(label ? [`[${label}]`] : []), time + text, ...second].join('\n');
}

/** Words as text that the server reads back the same with `format=editor`: LRC if they are timed, else plain verses. */
export function wordsText(words: WordsJson): string {
  const { cues, verses } = words;
  const timed = cues.flatMap((cue, index) => {
    const { start, end } = cue;
    const leavesGap = end !== undefined && end < (cues[index + 1]?.start ?? Infinity);
    return [passageText(cue, stamp(start)), ...(leavesGap ? [stamp(end)] : [])];
  });
  const credits = Object.values(creditLines(words)).flat();
  return [credits.join('\n'), timed.join('\n'), ...verses.map((verse) => passageText(verse))]
    .filter(Boolean)
    .join('\n\n');
}

/** What there is to tap along to. */
export function tapAlongLines({ cues, verses }: WordsJson): Passage[] {
  return cues.length > 0 ? cues : verses.flatMap(linesOfVerse);
}

/** The words with a time for each of their `tapAlongLines`, and all else as it was. */
export function withTappedTimes(words: WordsJson, starts: readonly number[]): WordsJson {
  const cues = tapAlongLines(words).map(({ label, text, translation }, index) => {
    return { start: Math.round((starts[index] ?? 0) * 100) / 100, label, text, translation };
  });
  return { ...words, cues, verses: [] };
}

export const hasSecondLanguage = ({ cues, verses }: WordsJson): boolean =>
  [...cues, ...verses].some(({ translation }) => translation);

export function withoutSecondLanguage({ translationLanguage: _, cues, verses, ...rest }: WordsJson): WordsJson {
  return {
    ...rest,
    cues: cues.map((cue) => ({ ...cue, translation: undefined })),
    verses: verses.map((verse) => ({ ...verse, translation: undefined })),
  };
}

/** Whether `after` lacks a line of the second language that `before` has. */
export function losesSecondLanguage(before: WordsJson, after: WordsJson): boolean {
  const linesIn = ({ cues, verses }: WordsJson): string[] =>
    [...cues, ...verses].flatMap(({ translation }) => translation?.split('\n') ?? []);
  const kept = new Set(linesIn(after));
  return linesIn(before).some((line) => !kept.has(line));
}
