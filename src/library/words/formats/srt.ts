import type { Line } from '../lines.ts';
import type { Words } from '../words.ts';
import { isCounter, isTiming, readSubtitles } from './subtitles.ts';

/** SRT has no escapes, so only its few tags and position codes are markup; any other `<` is text. */
const MARKUP = /<\/?(?:[bius]|em|strong|font|span)(?: [^<>\n]*)?>|\{\\[^{}\n]*\}|\{\/?[biu]\}/gi;

export function isSrt(lines: readonly Line[]): boolean {
  return lines.some((line, index) => {
    const above = lines[index - 1];
    return isTiming(line) && (line.text.includes('>') || (above !== undefined && isCounter(above)));
  });
}

export function readSrt(lines: readonly Line[]): Words {
  const dialect = { isIdentifier: isCounter, markup: MARKUP, example: '00:01:23,450 --> 00:01:27,000' };
  return { cues: readSubtitles(lines, dialect), verses: [] };
}
