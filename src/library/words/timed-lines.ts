import { checkCount, type TimedLine } from './words.ts';

const TIME = /^(?:(\d{1,3}):)?(\d{1,4}):([0-5]?\d)(?:[.,](\d{1,9}))?$/;

/** Reads `mm:ss` or `hh:mm:ss`, with an optional fraction, to the millisecond. */
export function parseTime(text: string): number | undefined {
  const match = TIME.exec(text.trim());
  if (!match) return undefined;
  const [, hours, minutes, seconds, fraction = '0'] = match;
  if (hours !== undefined && Number(minutes) > 59) return undefined;
  return toMillisecond(Number(hours ?? 0) * 3600 + Number(minutes) * 60 + Number(`${seconds}.${fraction}`));
}

/** Whether what look like times are chapters and verses, which count up by one: 3:16, 3:17. */
export function areVerseNumbers(stamps: readonly string[]): boolean {
  if (!stamps.every((stamp) => /^0*[1-9]\d*[:.]\d+$/.test(stamp))) return false;
  const verses = stamps.map((stamp) => Number(stamp.split(/[:.]/)[1]));
  const steps = verses.filter((verse, index) => verse - 1 === verses[index - 1]);
  return steps.length > (stamps.length - 1) / 2;
}

export function addLine(cue: TimedLine, line: string): void {
  if (line) cue.text += cue.text ? `\n${line}` : line;
}

export function toMillisecond(seconds: number): number {
  return Math.round(seconds * 1000) / 1000;
}

/**
 * Puts cues in order of time. Those with the same start are joined into one, and an empty one ends the cue before it.
 */
export function arrange(entries: readonly TimedLine[]): TimedLine[] {
  const cues: TimedLine[] = [];
  for (const entry of entries.toSorted((a, b) => a.start - b.start)) {
    const last = cues.at(-1);
    if (!entry.text) {
      if (last && last.start < entry.start) last.end ??= entry.start;
    } else if (last?.start === entry.start) {
      last.text += `\n${entry.text}`;
      if (entry.end !== undefined) last.end = Math.max(entry.end, last.end ?? 0);
    } else {
      checkCount(cues.push({ ...entry }));
    }
  }
  return cues;
}
