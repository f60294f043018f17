import { expect, test } from 'vitest';
import { read } from '../../../support/words.ts';

const FIRST = ['0:00:05.000,0:00:09.000', '>> Holy', 'holy', ''];

test('reads captions with their ends', () => {
  expect(read(...FIRST, '1:00:09.500,1:00:14.000', 'Lord[br]of hosts').cues).toEqual([
    { start: 5, end: 9, text: 'Holy\nholy' },
    { start: 3609.5, end: 3614, text: 'Lord\nof hosts' },
  ]);
});

test('names the line of a mistyped time', () => {
  expect(() => read(...FIRST, '0:00:1x.000,0:00:14.000', 'Lord')).toThrow(/^Line 5 .*0:01:23.450,/);
});
