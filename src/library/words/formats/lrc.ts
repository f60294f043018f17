import type { Credits } from '../../../contract/words-text.ts';
import { creditIn, isSurelyCredit, labelIn } from '../../../contract/words-text.ts';
import { gatherCredits } from '../credits.ts';
import { brokenLine, type Line, tidyLine } from '../lines.ts';
import { addLine, areVerseNumbers, arrange, parseTime, toMillisecond } from '../timed-lines.ts';
import { checkCount, overWordLimit, type TimedLine, WORD_LIMITS, type Words } from '../words.ts';

const STAMPED = /^\[ ?\d{1,4}:\d/;
/**
 * Matches a time stamp, and also one that lost a bracket or was mistyped, so that it is reported and not shown as
 * words.
 */
const MEANT_AS_STAMP = /^\[ ?-?\d|^\[\w{1,2}:\w\w[.:]|^[\d:.]{4,12}\]/;
const LEADING_STAMPS = /\[([^[\]]{1,20})\] ?/gy;
const WORD_STAMP = /[<[]\d{1,4}:\d\d(?:[.:,]\d{1,3})?[>\]]/g;
const TAG = /^\[([a-z_#]+) ?:(.*)\]$/i;
const BAD_TIME = 'has a time that cannot be read. Write it like [01:23.45].';
const MAX_HEADING_LINES = 3;
const MIN_USUAL_GAP_SECONDS = 1.5;

export function isLrc(lines: readonly Line[]): boolean {
  const stamped = lines.filter(({ text }) => STAMPED.test(text));
  return stamped.length > 0 && !areVerseNumbers(stamped.map(firstStampOf));
}

const firstStampOf = ({ text }: Line): string => /^\[([^[\]]*)\]/.exec(text)?.[1]?.trim() ?? '';
const withHundredths = (stamp: string): string => stamp.replace(/^(\d+:\d+):(\d+)$/, '$1.$2');

/**
 * Programs write 01:02:03 for minutes, seconds and hundredths, and people for hours, minutes and seconds. It is hours
 * if hundredths would put the lines out of order, or closer together than anyone could read them.
 */
function countsHours(lines: readonly Line[]): boolean {
  const stamps = lines.filter(({ text }) => STAMPED.test(text)).map(firstStampOf);
  if (stamps.some((stamp) => parseTime(stamp) === undefined)) return false;
  const gapsOf = (written: string[]): number[] =>
    written
      .map((stamp) => parseTime(stamp) ?? 0)
      .map((time, index, times) => time - (times[index - 1] ?? time))
      .filter((gap) => gap !== 0);
  const backwards = (gaps: number[]): number => gaps.filter((gap) => gap < 0).length;
  const gaps = gapsOf(stamps.map(withHundredths));
  const hurried = gaps.filter((gap) => Math.abs(gap) < MIN_USUAL_GAP_SECONDS);
  return backwards(gapsOf(stamps)) < backwards(gaps) || hurried.length > gaps.length / 2;
}

export function withoutStamps(text: string): string {
  return tidyLine(text.replace(WORD_STAMP, ''));
}

function readStamped(line: Line, inHours: boolean): TimedLine[] {
  const starts: number[] = [];
  let length = 0;
  for (const [whole, stamp = ''] of line.text.matchAll(LEADING_STAMPS)) {
    if (!/^ ?\d+:/.test(stamp)) break;
    const start = parseTime(inHours ? stamp : withHundredths(stamp));
    if (start === undefined) throw brokenLine(line, BAD_TIME);
    starts.push(start);
    length += whole.length;
  }
  if (starts.length === 0) throw brokenLine(line, BAD_TIME);
  const text = withoutStamps(line.text.slice(length));
  return starts.map((start) => ({ start, text }));
}

/** A positive offset, in milliseconds, brings the words sooner. */
function readOffset(line: Line, value: string): number {
  const offset = Number(value.replace('−', '-').replace(/ms$/, ''));
  if (!Number.isFinite(offset)) throw brokenLine(line, 'needs a number of milliseconds, like [offset:+500].');
  return offset / 1000;
}

export function readLrc(lines: readonly Line[]): Words {
  const entries: TimedLine[] = [];
  const tags = new Map<string, string>();
  const credits: Credits[] = [];
  const heading: string[] = [];
  const inHours = countsHours(lines);
  let offset = 0;
  let continuedCharacters = 0;
  /** The cues of the line above, which a line without a time continues. */
  let above: TimedLine[] = [];
  for (const line of lines) {
    const [, name, value = ''] = TAG.exec(line.text) ?? [];
    const credit = above.length === 0 || isSurelyCredit(line.text) ? creditIn(line.text) : undefined;
    if (!line.text || line.text.startsWith('#') || labelIn(line.text)) above = [];
    else if (name?.toLowerCase() === 'offset') offset = readOffset(line, value.trim());
    else if (name) tags.set(name.toLowerCase(), value.trim());
    else if (MEANT_AS_STAMP.test(line.text)) {
      above = readStamped(line, inHours);
      entries.push(...above);
      // The count is halved because each cue may be followed by an empty entry that clears it.
      checkCount(entries.length / 2);
    } else if (credit) credits.push(credit);
    else if (above.length > 0) {
      // Under a line with many stamps, a small file could grow without bound.
      continuedCharacters += above.length * line.text.length;
      if (continuedCharacters > WORD_LIMITS.characters)
        throw overWordLimit(`${WORD_LIMITS.characters} characters of words`);
      for (const cue of above) addLine(cue, withoutStamps(line.text));
    } else if (entries.length === 0 && heading.length < MAX_HEADING_LINES) heading.push(line.text);
    else throw brokenLine(line, 'has no time. Begin it with one, like [01:23.45].');
  }
  const tagged = {
    title: tags.get('ti') || heading[0],
    author: tags.get('au') || tags.get('lr') || tags.get('ar'),
    copyright: tags.get('copyright'),
  };
  return {
    cues: arrange(entries.map(({ start, text }) => ({ start: toMillisecond(Math.max(0, start - offset)), text }))),
    verses: [],
    ...gatherCredits([tagged, ...credits]),
    language: tags.get('la') ?? tags.get('lang'),
  };
}
