import { decodeHTMLStrict } from 'entities';
import { brokenLine, type Line, tidyLines } from '../lines.ts';
import { arrange, parseTime } from '../timed-lines.ts';
import type { TimedLine } from '../words.ts';

/** What SRT, WebVTT and SBV do differently. */
export interface Dialect {
  /** Whether the line just above a cue's times is the cue's name or number, given the line above that. */
  isIdentifier(line: Line, above: Line | undefined): boolean;
  markup: RegExp;
  example: string;
  /** Captures a cue's start and end, if no arrow divides them. */
  timing?: RegExp;
}

const TIMING = /^(\S{1,30}?) ?--> ?(\S+)/;
/**
 * Matches a line of times, and also one whose arrow was mistyped or turned into a dash, so that it is reported and not
 * shown as words.
 */
const MEANT_AS_TIMING = /^\S{0,8}:\S{1,20} ?-->|^-->|^\d{1,3}:\d\d(?::\d\d|[.,]\d{3})\S{0,8}(?:$| ?[-–—>→]| \d\d:)/;

export const isTiming = ({ text }: Line): boolean => MEANT_AS_TIMING.test(text);
export const isCounter = ({ text }: Line): boolean => /^\d+$/.test(text);

function readTiming(line: Line, { example, timing = TIMING }: Dialect): TimedLine {
  const [, from = '', to = ''] = timing.exec(line.text) ?? [];
  const [start, end] = [parseTime(from), parseTime(to)];
  if (start === undefined || end === undefined) {
    throw brokenLine(line, `has times that cannot be read. Write them like ${example}.`);
  }
  if (end < start) throw brokenLine(line, 'ends before it starts. Correct one of its times.');
  return { start, end, text: '' };
}

/**
 * Finds cues by their lines of times and not by empty lines, which files edited by hand often lack or have too many of.
 */
export function readSubtitles(lines: readonly Line[], dialect: Dialect): TimedLine[] {
  const cues: TimedLine[] = [];
  for (const [index, line] of lines.entries()) {
    const [above, below, cue] = [lines[index - 1], lines[index + 1], cues.at(-1)];
    if (isTiming(line) || dialect.timing?.test(line.text)) cues.push(readTiming(line, dialect));
    else if (!line.text || (below && isTiming(below) && dialect.isIdentifier(line, above))) continue;
    else if (isCounter(line) && !above?.text) {
      throw brokenLine(below?.text ? below : line, `needs a cue's times here, like ${dialect.example}.`);
    } else if (cue) cue.text += `${line.text}\n`;
  }
  const plain = (text: string): string =>
    tidyLines(decodeHTMLStrict(text.replace(/<br ?\/?>/gi, '\n').replace(dialect.markup, '')));
  return arrange(cues.map((cue) => ({ ...cue, text: plain(cue.text) })));
}
