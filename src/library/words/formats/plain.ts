import { gatherCredits } from '../credits.ts';
import type { Line } from '../lines.ts';
import { inFlowOrder, splitSheet } from '../song-sheet.ts';
import { VerseList } from '../verses.ts';
import type { Words } from '../words.ts';
import { chordRowsIn, isChordRow } from './chords.ts';

/** Verses with empty lines between them. Credits count only above and below the words. */
export function readPlain(lines: readonly Line[]): Words {
  const isRow = chordRowsIn(lines.map(({ text }) => text));
  const hasChords = lines.some(({ text }) => isChordRow(text));
  const { body, credits, flow } = splitSheet(lines, hasChords);
  const verses = new VerseList();
  for (const { text } of body) verses.addTyped(text, (words) => (isRow(words) ? '' : words));
  return { cues: [], verses: inFlowOrder(verses.finish(), flow), ...gatherCredits(credits) };
}
