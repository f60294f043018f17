import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clockTime, inOrder, read, timedLines } from '../../../support/words.ts';

const FIRST = ['1', '00:00:01,000 --> 00:00:02,500', 'Holy', ''];

test('markup goes, and other angle brackets stay', () => {
  const { cues } = read(
    '1',
    '0:00:01.5 --> 0:00:02 X1:10',
    '{\\an8}<i>Holy</i> <font color="red">Lord</font>',
    '<All> 1 < 2',
  );
  expect(cues).toEqual([{ start: 1.5, end: 2, text: 'Holy Lord\n<All> 1 < 2' }]);
});

test('does without empty lines and numbers, and takes spare ones', () => {
  const { cues } = read(
    '00:00:01,000-->00:00:02,000',
    'Psalm',
    '23',
    '2',
    '00:00:03,000 --> 00:00:04,000',
    'Holy',
    '',
    'Lord',
  );
  expect(cues.map(({ text }) => text)).toEqual(['Psalm\n23', 'Holy\nLord']);
});

test('a verse reference is words, not a time', () => {
  expect(read(...FIRST, '2', '00:00:03,000 --> 00:00:04,000', '3:16 - 3:17').cues[1].text).toBe('3:16 - 3:17');
});

test.each([
  '00:00:03,000 -> 00:00:04,000',
  '00:00:03,000 –> 00:00:04,000',
  '00:00:0x,000 --> 00:00:04,000',
  '00:61:03,000 --> 00:62:04,000',
  '00:00:05,000 --> 00:00:04,000',
  '00:00:03,000',
  'Lord',
])('names the line of %s', (line) => {
  expect(() => read(...FIRST, '2', line, 'of hosts')).toThrow(/^Line 6 /);
});

test('reads back any cues, in order', () => {
  const time = (ms) => clockTime(ms).replace('.', ',');
  fc.assert(
    fc.property(timedLines, (lines) => {
      const { cues } = read(
        ...lines.map(({ ms, text }, n) => `${n + 1}\n${time(ms)} --> ${time(ms + 900)}\n${text}\n`),
      );
      expect(cues).toEqual(inOrder(lines).map(({ ms, text }) => ({ start: ms / 1000, end: (ms + 900) / 1000, text })));
    }),
  );
});
