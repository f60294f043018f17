import { expect, test } from 'vitest';
import { HangDetector } from '../../../web/player/hang-detector.ts';

const buffered = { length: 1, start: () => 0, end: () => 30 };
const PLAYING = { HAVE_FUTURE_DATA: 3, readyState: 4, paused: false, seeking: false, currentTime: 5, buffered };

/** The times, over ten seconds, at which the element is found to have hung. */
function hangsOf(elementAt) {
  const detector = new HangDetector();
  const times = Array.from({ length: 40 }, (_, step) => step / 4);
  return times.filter((now) => detector.isHung({ ...PLAYING, ...elementAt(now) }, now));
}

test('an element that stands still with sound in hand has hung, and gets twice as long each time', () => {
  expect(hangsOf(() => ({}))).toEqual([1.5, 4, 8.5]);
  expect(hangsOf(() => ({ seeking: true, paused: true, readyState: 1 }))).toEqual([1.5, 4, 8.5]);
});

test('one that is moving, paused or waiting for its link has not', () => {
  expect(hangsOf((now) => ({ currentTime: now }))).toEqual([]);
  expect(hangsOf(() => ({ paused: true }))).toEqual([]);
  expect(hangsOf(() => ({ readyState: 2 }))).toEqual([]);
  expect(hangsOf(() => ({ seeking: true, currentTime: 40 }))).toEqual([]);
});
