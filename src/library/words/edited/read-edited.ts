// Reads the text of the studio's editor. It may be in any format, since hosts paste into it, and may also have lines in
// the second language. Whatever the host left alone keeps its meaning, even a lyric that looks like a credit or a chord.

import { EvensongError } from '../../../base/errors.ts';
import { decodeText } from '../../../base/text/decode.ts';
import { type Credits, creditLines, labelIn, SECOND_LANGUAGE_MARK } from '../../../contract/words-text.ts';
import { gatherCredits } from '../credits.ts';
import { isLrc, withoutStamps } from '../formats/lrc.ts';
import { isCounter } from '../formats/subtitles.ts';
import { type Line, linesOf, tidyLine, tidyLines } from '../lines.ts';
import { readWords } from '../read.ts';
import { hasTranslation } from '../translation.ts';
import type { TimedLine, Verse, Words } from '../words.ts';
import { carriedTranslations } from './carry-over.ts';
import { PLACEHOLDER_MARK, Placeholders } from './placeholders.ts';

const CREDIT_FIELDS = ['title', 'author', 'copyright', 'ccli'] as const;

const entriesOf = ({ cues, verses }: Words): Verse[] => [...cues, ...verses];

/** Blanks the lines of each credit that is still as it was shown, and returns those credits. */
function takeUnchangedCredits(lines: Line[], current: Words): Credits {
  const shown = creditLines(current);
  const firstWith = new Map(lines.toReversed().map((line) => [line.text, line]));
  const kept: Credits = {};
  for (const field of CREDIT_FIELDS) {
    const found = shown[field].map((text) => firstWith.get(tidyLine(text)));
    if (!found.every((line) => line !== undefined)) continue;
    kept[field] = current[field];
    for (const line of found) line.text = '';
  }
  return kept;
}

/** The text, with a placeholder for each line that the readers of formats would not, or might not, understand. */
function withPlaceholders(lines: readonly Line[], current: Words, placeholders: Placeholders): string {
  const lyrics = new Set(entriesOf(current).flatMap(({ text }) => text.split('\n')));
  const labels = new Map(entriesOf(current).flatMap(({ label }) => (label ? [[`[${label}]`, label]] : [])));
  const isTimed = isLrc(lines);
  /** LRC has no labels, so one travels at the end of the next timed line. */
  let waitingLabel = '';
  const convert = (line: Line): string => {
    const { text } = line;
    // A number alone may be the counter of a subtitle that has been pasted in.
    if (lyrics.has(text) && !labels.has(text) && !isCounter(line)) return placeholders.add('text', text);
    if (text.startsWith(SECOND_LANGUAGE_MARK)) return placeholders.add('translation', text.slice(1));
    const label = labels.get(text) ?? labelIn(text);
    if (label && !isTimed) return labelIn(text) === label ? text : placeholders.add('label', label);
    if (label) {
      waitingLabel = placeholders.add('label', label);
      return '';
    }
    if (!isLrc([line]) || !withoutStamps(text)) return text;
    const labelled = text + waitingLabel;
    waitingLabel = '';
    return labelled;
  };
  return lines.map(convert).join('\n');
}

/** Sorts each entry's lines into its fields. A translation that stands alone belongs to the entry above it. */
function restoreEntries<Entry extends Verse>(entries: readonly Entry[], placeholders: Placeholders): Entry[] {
  const restored: Entry[] = [];
  let second: string[] = [];
  let label: string | undefined;
  for (const entry of entries) {
    label = entry.label ?? label;
    const lyric = placeholders.restore(entry.text, ({ field, value }) => {
      if (field === 'label') label = value;
      if (field === 'translation') second.push(value);
      return field === 'text' ? value : '';
    });
    if (tidyLines(lyric)) {
      restored.push({ ...entry, label, text: tidyLines(lyric) });
      label = undefined;
    }
    const owner = restored.at(-1);
    if (!owner) continue;
    owner.translation = tidyLines([owner.translation, ...second].join('\n')) || undefined;
    second = [];
  }
  if (restored.length > 0) return restored;
  throw new EvensongError('unusable', `Every line begins with "${SECOND_LANGUAGE_MARK}". Add the words above them.`);
}

/** LRC cannot say that a cue lasts up to the next or beyond, so such an end is kept while both start as they did. */
function withOldEnds(cues: readonly TimedLine[], old: readonly TimedLine[]): TimedLine[] {
  const byStart = new Map(old.map(({ start, end }, index) => [start, { end, next: old[index + 1]?.start }]));
  return cues.map((cue, index) => {
    const { end, next } = byStart.get(cue.start) ?? {};
    const isHidden = end !== undefined && next !== undefined && end >= next && next === cues[index + 1]?.start;
    return isHidden && cue.end === undefined ? { ...cue, end } : cue;
  });
}

function withOldTranslation(words: Words, current: Words): Words {
  const texts = carriedTranslations(entriesOf(current), entriesOf(words));
  return {
    ...words,
    cues: words.cues.map((cue, index) => ({ ...cue, translation: texts[index] })),
    verses: words.verses.map((verse, index) => ({ ...verse, translation: texts[index] })),
  };
}

function readAround(text: string, placeholders: Placeholders): Words {
  try {
    return readWords(Buffer.from(text), { encoding: 'utf-8' });
  } catch (error) {
    // The message may quote a line.
    if (error instanceof EvensongError) error.message = placeholders.restore(error.message);
    throw error;
  }
}

/** What `current` becomes by this edit. A text with no second language in it keeps the one that was there. */
export function readEdited(bytes: Buffer, current: Words, encoding?: string): Words {
  const lines = linesOf(decodeText(bytes, encoding).replaceAll(PLACEHOLDER_MARK, ''));
  const placeholders = new Placeholders();
  const kept = takeUnchangedCredits(lines, current);
  const read = readAround(withPlaceholders(lines, current, placeholders), placeholders);
  const typed: Credits = {};
  for (const field of CREDIT_FIELDS) typed[field] = read[field] && placeholders.restore(read[field]);
  const isTimed = read.cues.length > 0;
  const edited: Words = {
    cues: isTimed ? withOldEnds(restoreEntries(read.cues, placeholders), current.cues) : [],
    verses: isTimed ? [] : restoreEntries(read.verses, placeholders),
    ...gatherCredits([kept, typed]),
    language: read.language ?? current.language,
  };
  const words = hasTranslation(edited) ? edited : withOldTranslation(edited, current);
  const translationLanguage = read.translationLanguage ?? current.translationLanguage;
  return hasTranslation(words) ? { ...words, translationLanguage } : words;
}
