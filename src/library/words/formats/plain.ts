import { gatherCredits } from '../credits.ts';
import type { Line } from '../lines.ts';
import { inFlowOrder, splitSheet } from '../song-sheet.ts';
import { VerseList } from '../verses.ts';
import type { Words } from '../words.ts';
import { isChordRow, isRowOnChordSheet } from './chords.ts';

/** Verses with empty lines between them. Credits count only above and below the words. */
export function readPlain(lines: readonly Line[]): Words {
  // One "A" or "Am" is a word, unless other lines show this to be a chord sheet.
  const hasChords = lines.some(({ text }) => isChordRow(text));
  const { body, credits, flow } = splitSheet(lines, hasChords);
  const verses = new VerseList();
  for (const { text } of body) verses.addTyped(text, (words) => (hasChords && isRowOnChordSheet(words) ? '' : words));
  return { cues: [], verses: inFlowOrder(verses.finish(), flow), ...gatherCredits(credits) };
}
