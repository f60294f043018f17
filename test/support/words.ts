import fc from 'fast-check';
import { readWords } from '../../src/library/words/read.ts';

/** Reads these lines as one file. */
export const read = (...lines) => readWords(Buffer.from(lines.join('\n')));

/** A line of words that no format takes for anything else. */
const lyric = fc
  .array(fc.constantFrom('holy', 'Lord,', 'o’er', 'grâce', 'Господь', 'שלום', '主', '&', '🕊'), { minLength: 1 })
  .map((parts) => parts.join(' '));

export const stanzas = fc.array(fc.array(lyric, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 5 });

/** Cues at distinct times within three hours, in any order. */
export const timedLines = fc.uniqueArray(fc.record({ ms: fc.nat(10_800_000), text: lyric }), {
  minLength: 1,
  selector: ({ ms }) => ms,
});

export const inOrder = (lines) => lines.toSorted((a, b) => a.ms - b.ms);

/** `hh:mm:ss.ttt` */
export const clockTime = (ms) => new Date(ms).toISOString().slice(11, 23);
