import { sectionMarkIn } from '../../../contract/section-marks.ts';
import type { Credits } from '../../../contract/words-text.ts';
import { creditIn } from '../../../contract/words-text.ts';
import { gatherCredits } from '../credits.ts';
import { type Line, paragraphsOf } from '../lines.ts';
import type { Words } from '../words.ts';
import { readPlain } from './plain.ts';

const TERMS = /\bCCLI\b|SongSelect/i;
const MAX_FOOTER_LINES = 12;
const isSongNumber = ({ text }: Line): boolean => creditIn(text)?.ccli !== undefined;

/** Takes off the last paragraph if it has the CCLI song number. Its authors come before or after that number. */
export function splitFooter(lines: readonly Line[]): { body: readonly Line[]; credits: Credits[] } {
  const paragraphs = paragraphsOf(lines);
  const footer = paragraphs.findLast((paragraph) => paragraph.some(isSongNumber)) ?? [];
  const numberAt = footer.findIndex(isSongNumber);
  // With more than one line above the number, the footer is joined to the last verse.
  const first = footer[numberAt === 1 ? 0 : numberAt];
  if (!first || footer === paragraphs[0]) return { body: lines, credits: [] };
  const rest = lines.slice(lines.indexOf(first));
  // A number in a header has the song below it, which must not be taken for a list of authors.
  const isSong = (line: Line): boolean =>
    sectionMarkIn(line.text) !== undefined ||
    (line.text !== '' && !footer.includes(line) && !creditIn(line.text) && !TERMS.test(line.text));
  if (rest.length > MAX_FOOTER_LINES || rest.some(isSong)) return { body: lines, credits: [] };
  const credits: Credits[] = [];
  let hasAuthors = false;
  let inCopyright = false;
  for (const { text } of rest) {
    const credit = creditIn(text);
    // Older files put the authors below the copyright; otherwise what follows it continues it.
    inCopyright ||= credit?.copyright !== undefined && hasAuthors;
    if (credit?.ccli || credit?.copyright) credits.push(credit);
    else if (TERMS.test(text)) continue;
    else if (inCopyright) credits.push({ copyright: text });
    else {
      credits.push(...text.split('|').map((name) => ({ author: name.trim() })));
      hasAuthors = true;
    }
  }
  return { body: lines.slice(0, -rest.length), credits };
}

export function isSongSelect(lines: readonly Line[]): boolean {
  return splitFooter(lines).credits.length > 0;
}

/** SongSelect's text download: the title, labelled verses, and a footer. */
export function readSongSelect(lines: readonly Line[]): Words {
  const { body, credits } = splitFooter(lines);
  const [heading = []] = paragraphsOf(body);
  const title = heading.length === 1 ? heading.find(({ text }) => !sectionMarkIn(text) && !creditIn(text)) : undefined;
  const words = readPlain(body.filter((line) => line !== title));
  return { ...words, ...gatherCredits([{ title: title?.text }, words, ...credits]) };
}
