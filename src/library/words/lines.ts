import { EvensongError } from '../../base/errors.ts';
import { overWordLimit, WORD_LIMITS } from './words.ts';

export interface Line {
  /** Counted from 1, as an editor does. */
  number: number;
  text: string;
}

const QUOTED_LENGTH = 60;

/** An error that quotes the line, for editors that show no line numbers. */
export function brokenLine({ number, text }: Line, fault: string): EvensongError {
  const quote = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return new EvensongError('unusable', `Line ${number} ("${quote}") ${fault}`);
}

/** Trims, and makes one space of each run of them. A no-break space stays only where French punctuation needs it. */
export function tidyLine(text: string): string {
  return text
    .replace(/(?<!«)\u00a0(?![!?:;»])/g, ' ')
    .replace(/[ \t]+/g, ' ')
    .trim();
}

/** Tidies each line of a text and drops the empty ones. */
export function tidyLines(text: string): string {
  return text.split('\n').map(tidyLine).filter(Boolean).join('\n');
}

/** The length limit also bounds the work of every pattern that is matched against a line. */
export function linesOf(text: string): Line[] {
  const raws = text.split('\n', WORD_LIMITS.lines + 1);
  if (raws.length > WORD_LIMITS.lines) throw overWordLimit(`${WORD_LIMITS.lines} lines`);
  return raws.map((raw, index) => {
    const line = { number: index + 1, text: tidyLine(raw) };
    if (line.text.length <= WORD_LIMITS.lineLength) return line;
    throw brokenLine(line, `is longer than ${WORD_LIMITS.lineLength} characters. Break it into shorter lines.`);
  });
}

/** The text of the first line that is not empty, by which several formats are known. */
export const firstTextOf = (lines: readonly Line[]): string => lines.find(({ text }) => text)?.text ?? '';

/** The runs of lines between empty ones. */
export function paragraphsOf(lines: readonly Line[]): Line[][] {
  const paragraphs: Line[][] = [];
  for (const [index, line] of lines.entries()) {
    if (!line.text) continue;
    if (!lines[index - 1]?.text) paragraphs.push([]);
    paragraphs.at(-1)?.push(line);
  }
  return paragraphs;
}
