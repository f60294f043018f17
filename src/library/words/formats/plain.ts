import type { Credits } from '../../../contract/words-text.ts';
import { creditIn, labelIn } from '../../../contract/words-text.ts';
import { gatherCredits } from '../credits.ts';
import { type Line, paragraphsOf } from '../lines.ts';
import { VerseList } from '../verses.ts';
import type { Words } from '../words.ts';
import { countIfOnlyChords } from './chords.ts';

/** Verses with empty lines between them. Credits count only above and below the words. */
export function readPlain(lines: readonly Line[]): Words {
  const paragraphs = paragraphsOf(lines);
  // One "A" or "Am" is a word, unless other lines show this to be a chord sheet.
  const chordSheet = lines.some(({ text }) => countIfOnlyChords(text) > 1);
  const credits: Credits[] = [];
  const verses = new VerseList();
  for (const [index, paragraph] of paragraphs.entries()) {
    const outside = index === 0 || index === paragraphs.length - 1 || paragraph.every(({ text }) => creditIn(text));
    for (const { text } of paragraph) {
      const credit = outside ? creditIn(text) : undefined;
      const label = labelIn(text);
      if (credit) credits.push(credit);
      else if (label) verses.label(label);
      else if (!chordSheet || countIfOnlyChords(text) === 0) verses.add(text);
    }
    verses.add('');
  }
  return { cues: [], verses: verses.finish(), ...gatherCredits(credits) };
}
