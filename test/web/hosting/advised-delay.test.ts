import { expect, test } from 'vitest';
import { advisedDelay } from '../../../web/studio/live/advised-delay.ts';

test.each([
  [0.5, 4, 2],
  [0.5, 7, 8],
  [2, 4, 6],
])('with a delay of %s s and a listener %s s behind, the desk offers %s s', (delay, trailing, advised) => {
  expect(advisedDelay(delay, trailing)).toBe(advised);
});
