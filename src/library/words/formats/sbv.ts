import { firstTextOf, type Line } from '../lines.ts';
import type { Words } from '../words.ts';
import { readSubtitles } from './subtitles.ts';

/** Loose, so that a mistyped time is reported and not shown as words. */
const TIMING = /^(\d+:\w+:[\w.]+) ?, ?(\d+:\S+)$/;

export function isSbv(lines: readonly Line[]): boolean {
  return TIMING.test(firstTextOf(lines));
}

/** YouTube's captions, which are SRT with no counters and a comma for the arrow. */
export function readSbv(lines: readonly Line[]): Words {
  const dialect = { isIdentifier: () => false, markup: /^>> ?/gm, example: '0:01:23.450,0:01:27.000', timing: TIMING };
  const withBreaks = lines.map((line) => ({ ...line, text: line.text.replaceAll('[br]', '<br>') }));
  return { cues: readSubtitles(withBreaks, dialect), verses: [] };
}
