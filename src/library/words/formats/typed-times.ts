import { type Credits, creditIn, isSurelyCredit, labelIn } from '../../../contract/words-text.ts';
import { gatherCredits } from '../credits.ts';
import { brokenLine, type Line } from '../lines.ts';
import { addLine, areVerseNumbers, arrange, parseTime } from '../timed-lines.ts';
import type { TimedLine, Words } from '../words.ts';

const TIME = String.raw`\d{1,3}(?:[:：]\d\d?){1,2}(?:[.,]\d{1,3})?|\d{1,2}\.\d\d|\d{1,3}m ?\d\d?s|\d{1,3}['’]\d\d["”]?`;
/** "0:05 Words", "(0:05) Words", "0.05 - Words", "0m05s: Words", "0:05-0:12 Words", or a time alone. */
const TIMED = new RegExp(String.raw`^\(?(${TIME})(?: ?[-–—] ?(${TIME}))?\)?(?![\d'’])(?: ?[-–—:|.](?![\d.]))? ?(.*)$`);
/** No chapter or verse is written with a leading zero, a fraction or a third number. */
const ONLY_A_TIME = /(?<!\d)0|\d\D\d+\D\d|[m'’]/;
const MAX_HEADING_LINES = 3;
/** A list that begins later than this is of times of day, as in an order of service. */
const LATEST_START_SECONDS = 120;
/** "1.10" and "1:10 pm" are how the afternoon is written. */
const TIME_OF_DAY = /^\(?0?1(?:\.\d\d|:\d\d(?: ?[-–—] ?\d:\d\d)? ?p\.?m\b)/i;

function secondsIn(typed: string): number | undefined {
  const clock = typed.replace(/：/g, ':').replace(/^(\d+)(?:\.|m ?|['’])(\d+)\D?$/, '$1:$2');
  return parseTime(clock);
}

/** "3:16 For God so loved" begins as a timed line does, so the file as a whole has to show that it is timed. */
export function hasTypedTimes(lines: readonly Line[]): boolean {
  const body = lines.filter(({ text }) => text && !creditIn(text) && !labelIn(text));
  const times = body.flatMap(({ text }) => TIMED.exec(text)?.[1] ?? []);
  const first = body.findIndex(({ text }) => TIMED.test(text));
  return (
    times.length > 1 &&
    first <= MAX_HEADING_LINES &&
    !TIME_OF_DAY.test(body[first]?.text ?? '') &&
    (secondsIn(times[0] ?? '') ?? 0) < LATEST_START_SECONDS &&
    times.some((time) => ONLY_A_TIME.test(time)) &&
    !areVerseNumbers(times)
  );
}

function readTime(line: Line, typed: string, earliest: number): number {
  const seconds = secondsIn(typed);
  if (seconds === undefined) throw brokenLine(line, 'has a time that cannot be read. Write it like 1:23.');
  if (seconds < earliest) throw brokenLine(line, 'has a time that is earlier than the one before it. Correct one.');
  return seconds;
}

/** Words with times as a person notes them, or as YouTube shows a transcript. Each time holds until the next. */
export function readTypedTimes(lines: readonly Line[]): Words {
  const entries: TimedLine[] = [];
  const credits: Credits[] = [];
  const heading: string[] = [];
  let label: string | undefined;
  for (const line of lines.filter(({ text }) => text)) {
    const [, from, to, text = line.text] = TIMED.exec(line.text) ?? [];
    if (from) {
      const start = readTime(line, from, entries.at(-1)?.start ?? 0);
      entries.push({ start, end: to ? readTime(line, to, start) : undefined, label, text });
      label = undefined;
      continue;
    }
    const cue = entries.at(-1);
    const credit = !cue || (cue.text && isSurelyCredit(text)) ? creditIn(text) : undefined;
    if (credit) credits.push(credit);
    else if (labelIn(text) && cue?.text === '') cue.label = labelIn(text);
    else if (labelIn(text)) label = labelIn(text);
    else if (cue) addLine(cue, text);
    else heading.push(text);
  }
  return { cues: arrange(entries), verses: [], ...gatherCredits([...credits, { title: heading.join(' – ') }]) };
}
