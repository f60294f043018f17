import { expect, test } from 'vitest';
import { Backoff } from '../../src/base/backoff.ts';

test('the waits double up to the longest, stay there for good, and begin again after a reset', () => {
  const backoff = new Backoff({ first: 0.5, max: 3 });
  const waits = Array.from({ length: 2000 }, () => backoff.next());
  expect([...waits.slice(0, 5), waits.at(-1)]).toEqual([0.5, 1, 2, 3, 3, 3]);
  backoff.reset();
  expect([backoff.failures, backoff.next(), backoff.failures]).toEqual([0, 0.5, 1]);
});
