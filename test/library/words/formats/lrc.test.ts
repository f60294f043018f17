import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inOrder, read, timedLines } from '../../../support/words.ts';

test('repeats a line at each of its stamps, and keeps the credits', () => {
  expect(
    read(
      '[ti:Doxology]',
      '[ar:The choir]',
      '[au:Thomas Ken]',
      '[la:en]',
      '[00:05.5][00:20]Amen',
      '[00:10:25] Praise God',
    ),
  ).toEqual({
    title: 'Doxology',
    author: 'Thomas Ken',
    language: 'en',
    verses: [],
    cues: [
      { start: 5.5, text: 'Amen' },
      { start: 10.25, text: 'Praise God' },
      { start: 20, text: 'Amen' },
    ],
  });
});

test.each([
  ['+500', [0, 9.5]],
  ['-1500', [1.7, 11.5]],
])('an offset of %s moves every line, but not before the start', (offset, starts) => {
  expect(read('[00:00.20]Holy', '[00:10.00]Lord', `[offset:${offset}]`).cues.map(({ start }) => start)).toEqual(starts);
});

test.each([
  ['59:50 1:00:05 1:02:30', [3590, 3605, 3750]],
  ['00:00:05 00:00:12 00:01:30', [5, 12, 90]],
  ['00:05:10 00:12:00 00:16:25', [5.1, 12, 16.25]],
  ['00:00:05 00:00:75', [0.05, 0.75]],
])('tells hours from hundredths in %s', (stamps, starts) => {
  expect(read(...stamps.split(' ').map((stamp) => `[${stamp}]Amen`)).cues.map(({ start }) => start)).toEqual(starts);
});

test('drops word stamps and keeps other brackets', () => {
  expect(read('[00:01.00]<00:01.00> Ho<00:01.40>ly <00:02.00> <b>Lord</b>', '[00:03.00][All] Amen').cues).toEqual([
    { start: 1, text: 'Holy <b>Lord</b>' },
    { start: 3, text: '[All] Amen' },
  ]);
});

test('a stamp with no words clears the screen', () => {
  expect(read('[00:00.00]', '[00:01.00]Holy', '[00:04.00]', '[00:05.00]', '[00:09.00]Lord').cues).toEqual([
    { start: 1, end: 4, text: 'Holy' },
    { start: 9, text: 'Lord' },
  ]);
});

test('lines with one stamp, or none of their own, share the screen', () => {
  expect(
    read('Sanctus', '[Verse 1]', '[00:01.00]Holy', '[00:01.00]Heilig', '[00:02.00]Lord', 'of hosts'),
  ).toMatchObject({
    title: 'Sanctus',
    cues: [{ text: 'Holy\nHeilig' }, { text: 'Lord\nof hosts' }],
  });
});

test.each(['[00:1x.00]Lord', '[00:75.00]Lord', '[00:12.00 Lord', '00:12.00]Lord', '[xx:yy.zz]Lord', '[offset:soon]'])(
  'names the line of %s',
  (line) => expect(() => read('[00:01.00]Holy', line)).toThrow(/^Line 2 /),
);

test('names a verse that was never timed', () => {
  expect(() => read('[00:01.00]Holy', '', 'Lord')).toThrow('Line 3 ("Lord") has no time');
});

test('reads back any timed lines, in order', () => {
  const stamp = (ms) => `[${Math.floor(ms / 60_000)}:${((ms % 60_000) / 1000).toFixed(3).padStart(6, '0')}]`;
  fc.assert(
    fc.property(timedLines, (lines) => {
      const { cues } = read(...lines.map(({ ms, text }) => stamp(ms) + text));
      expect(cues).toEqual(inOrder(lines).map(({ ms, text }) => ({ start: ms / 1000, text })));
    }),
  );
});
