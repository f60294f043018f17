import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clockTime, read, timedLines } from '../../../support/words.ts';

test('keeps only what is said', () => {
  const file = `WEBVTT - Sanctus
Language: en-gb

STYLE
::cue { color: gold }

opening
00:01.000 --> 00:02.000 align:start
<v Cantor>Holy <00:01.500><c.loud>Lord</c></v> &amp; &lt;b&gt;King&#33;

NOTE check this
with the choir

01:00:03.000 --> 01:00:04.000
<ruby>主<rt>しゅ</rt></ruby>`;
  expect(read(file)).toEqual({
    language: 'en-GB',
    verses: [],
    cues: [
      { start: 1, end: 2, text: 'Holy Lord & <b>King!' },
      { start: 3603, end: 3604, text: '主' },
    ],
  });
});

test('names the line of broken times, counting the notes above it', () => {
  expect(() => read('WEBVTT', '', 'NOTE hello', '', '00:01.000 --> soon', 'Holy')).toThrow(/^Line 5 /);
});

test('reads back the text of any cues', () => {
  fc.assert(
    fc.property(timedLines, (lines) => {
      const block = ({ ms, text }) => `\n${clockTime(ms)} --> 09:00:00.000\n<i>${text.replaceAll('&', '&amp;')}</i>`;
      const { cues } = read('WEBVTT', ...lines.map(block));
      expect(new Map(cues.map(({ start, text }) => [start, text]))).toEqual(
        new Map(lines.map(({ ms, text }) => [ms / 1000, text])),
      );
    }),
  );
});
