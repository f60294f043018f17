import { expect, test, vi } from 'vitest';
import { Circle, HAND_KEPT_SECONDS, MAX_HANDS } from '../../../src/features/circle/circle.ts';

function newCircle() {
  let now = 0;
  const circle = new Circle({ has: () => false, dismiss() {}, wasDismissed: () => false }, { now: () => now });
  return { circle, wait: (seconds) => (now += seconds) };
}

test('a hand stays up, in its place, for as long as its page asks after it', () => {
  const { circle, wait } = newCircle();
  for (const name of ['First', 'Gone', 'Third', 'First']) circle.raise(name, name, 'hall');
  wait(HAND_KEPT_SECONDS - 1);
  circle.ask('Third');
  circle.ask('First');
  wait(2);
  expect(circle.list().map(({ name }) => name)).toEqual(['First', 'Third']);
});

test('a declined hand cannot be raised again at once', () => {
  const { circle, wait } = newCircle();
  circle.raise('a', undefined, 'hall');
  const [{ id }] = circle.list();
  circle.dismiss(id);
  circle.lower('a');
  wait(HAND_KEPT_SECONDS - 1);
  expect(circle.raise('a', undefined, 'hall')).toBe('declined');
  expect(circle.list()).toEqual([]);
  expect(() => circle.invite(id)).toThrow('no longer up');
  wait(2);
  expect(circle.raise('a', undefined, 'hall')).toBe('raised');
});

test('one address cannot take every place, and the room has a limit too', () => {
  const { circle } = newCircle();
  for (let i = 0; i < MAX_HANDS.address; i++) circle.raise(`hall ${i}`, undefined, 'hall');
  expect(() => circle.raise('more', undefined, 'hall')).toThrow('Many hands');
  for (let i = MAX_HANDS.address; i < MAX_HANDS.room; i++) circle.raise(`home ${i}`, undefined, `home ${i}`);
  expect(() => circle.raise('more', undefined, 'elsewhere')).toThrow('Many hands');
  expect(circle.raise('hall 0', undefined, 'hall')).toBe('raised');
});

test('an invitation holds a few sockets, and does not lapse while it has one', () => {
  const { circle, wait } = newCircle();
  circle.raise('a', undefined, 'hall');
  circle.invite(circle.list()[0].id);
  const sockets = Array.from({ length: 5 }, () => ({ terminate: vi.fn() }));
  const releases = sockets.map((socket) => circle.own('a', socket));
  expect(sockets.map(({ terminate }) => terminate.mock.calls.length)).toEqual([1, 0, 0, 0, 0]);
  wait(2 * HAND_KEPT_SECONDS);
  expect(circle.list()).toHaveLength(1);
  for (const release of releases) release();
  expect(circle.list()).toEqual([]);
});
