import { expect, test } from 'vitest';
import { TimeShiftPosition } from '../../web/listen/playback/time-shift-position.ts';

const running = { kind: 'broadcast', id: 'a', earliest: 100, plan: [{ position: 100, at: 0, rate: 1 }] };
const ended = { ...running, plan: [...running.plan, { position: 700, at: 600, rate: 0 }] };

test('someone who has gone back hears a broadcast out, long after the room has moved on', () => {
  const way = new TimeShiftPosition(running, 500);
  expect(way.follow({ ended }, 601)).toBe(true);
  expect(way.follow({ playing: { kind: 'session', id: 'b' } }, 900)).toBe(true);
  expect(way).toMatchObject({ seconds: 500, broadcast: ended });
});

test('a way back ends with a server that restarts', () => {
  expect(new TimeShiftPosition(running, 500).follow({ playing: { ...running, id: 'b' } }, 550)).toBe(false);
});

test('a listener whose place is let go moves up to what is left, or to the group', () => {
  const way = new TimeShiftPosition(running, 500);
  expect([way.follow({ playing: { ...running, earliest: 220 } }, 550), way.seconds]).toEqual([true, 420]);
  expect(way.follow({ playing: { ...running, earliest: 645 } }, 550)).toBe(false);
});

test('a listener rejoins the group when the host turns going back off', () => {
  const playing = { ...running, earliest: undefined };
  expect(new TimeShiftPosition(running, 500).follow({ playing }, 550)).toBe(false);
});
