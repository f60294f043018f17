import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clockFace } from '../../../../src/base/text/clock-face.ts';
import { read } from '../../../support/words.ts';

test.each([
  '0:05 Holy\n1:30 Lord',
  '00:00:05 - Holy\n00:01:30 - Lord',
  '(0:05) Holy\n\n(1:30) Lord',
  '0.05\tHoly\n1.30\tLord',
  '0m05s: Holy\n1m30s: Lord',
  '0：05Holy\n1：30Lord',
  '0:05\nHoly\n1:30\nLord',
])('reads %j', (file) => {
  expect(read(file).cues).toEqual([
    { start: 5, text: 'Holy' },
    { start: 90, text: 'Lord' },
  ]);
});

test('keeps the title, labels, ends, credits and lines with no time', () => {
  expect(read('Sanctus', 'Verse 1', '0:05-0:09 Holy', 'holy', '0:12 Lord', '0:20', 'Amen', '© 1900')).toMatchObject({
    title: 'Sanctus',
    copyright: '© 1900',
    cues: [{ start: 5, end: 9, label: 'Verse 1', text: 'Holy\nholy' }, { text: 'Lord' }, { start: 20, text: 'Amen' }],
  });
});

test.each([
  '3:16 For God so loved',
  '3:16 For God so loved\n3:17 For God sent not',
  '[3:16] For God so loved\n[3:17] For God sent not',
  '1:14 And the Word\n3:16 For God so loved\n11:25 I am',
  '01:01 In the beginning\n01:02 And the earth',
  '1.10 Welcome\n2.05 Hymn',
  '1:00 pm Welcome\n1:05 pm Hymn',
  '10:00 Welcome\n10:05 Hymn',
])('%j stays words', (file) => expect(read(file)).toMatchObject({ cues: [], verses: [{ text: file }] }));

test.each(['0:75 Lord', '0:03 Lord'])('names the line of %s', (line) => {
  expect(() => read('0:05 Holy', line)).toThrow(/^Line 2 /);
});

test('reads back any rising times', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.integer({ min: 6, max: 9000 }), { minLength: 1 }), (later) => {
      const starts = [5, ...later.toSorted((a, b) => a - b)];
      const { cues } = read(...starts.map((start) => `${clockFace(start)} Amen`));
      expect(cues).toEqual(starts.map((start) => ({ start, text: 'Amen' })));
    }),
    { seed: 1 },
  );
});
