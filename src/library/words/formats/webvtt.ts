import { firstTextOf, type Line, paragraphsOf } from '../lines.ts';
import type { Words } from '../words.ts';
import { type Dialect, isCounter, isTiming, readSubtitles } from './subtitles.ts';

const NOT_A_CUE = /^(?:NOTE(?: |$)|STYLE$|REGION$)/;

const WEBVTT: Dialect = {
  isIdentifier: (line, above) => !above?.text || isCounter(line),
  // Ruby text is a reading aid above its word; in line, it would double the word.
  markup: /<rt>[^<]*|<\/?[a-z\d][^<>\n]*>/gi,
  example: '00:01:23.450 --> 00:01:27.000',
};

export function isWebVtt(lines: readonly Line[]): boolean {
  return /^WEBVTT\b/i.test(firstTextOf(lines));
}

export function readWebVtt(lines: readonly Line[]): Words {
  const blocks = paragraphsOf(lines);
  const asides = new Set(
    blocks.filter((block) => NOT_A_CUE.test(block[0]?.text ?? '') && !block.some(isTiming)).flat(),
  );
  const language = blocks[0]?.map(({ text }) => /^Language: ?(\S+)$/i.exec(text)?.[1]).find(Boolean);
  const spoken = lines.filter((line) => !asides.has(line));
  return { cues: readSubtitles(spoken, WEBVTT), verses: [], language };
}
