import type { WordsJson } from '../../../src/contract/library.ts';
import { creditIn, labelIn } from '../../../src/contract/words-text.ts';

function stamp(seconds: number): string {
  const hundredths = Math.round(seconds * 100);
  const two = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  return `[${two(hundredths / 6000)}:${two((hundredths / 100) % 60)}.${two(hundredths % 100)}]`;
}

/** Words as text that the server reads back the same: LRC if they are timed, else plain verses. */
export function wordsText({ cues, verses, title, author, copyright, ccli, language }: WordsJson): string {
  const licence = ccli ? [`CCLI Song # ${ccli}`] : [];
  const notices = (copyright?.split('\n') ?? []).map((line) => (creditIn(line)?.copyright ? line : `© ${line}`));
  if (cues.length === 0) {
    const credits = [title && `Title: ${title}`, author && `Author: ${author}`, ...notices, ...licence]
      .filter(Boolean)
      .join('\n');
    const stanzas = verses.map(({ label, text }) => (label && labelIn(label) ? `[${label}]\n${text}` : text));
    return [...stanzas, credits].filter(Boolean).join('\n\n');
  }
  const tags = Object.entries({ ti: title, au: author, la: language }).flatMap(([name, value]) =>
    value ? `[${name}:${value.replace(/\n/g, ' ')}]` : [],
  );
  const lines = cues.flatMap(({ start, end, text }, index) => {
    const leavesGap = end !== undefined && end < (cues[index + 1]?.start ?? Infinity);
    return leavesGap ? [stamp(start) + text, stamp(end)] : stamp(start) + text;
  });
  return [...tags, ...notices, ...licence, ...lines].join('\n');
}

/** What there is to tap along to. */
export function tapAlongLines({ cues, verses }: WordsJson): string[] {
  return cues.length > 0 ? cues.map(({ text }) => text) : verses.flatMap(({ text }) => text.split('\n'));
}
