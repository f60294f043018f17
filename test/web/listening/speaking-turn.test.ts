import { expect, test } from 'vitest';
import { SpeakingTurn } from '../../../web/listen/playback/speaking-turn.ts';

/** A broadcast whose mix began at time 1000. */
const roomWith = (delay, id = 'this') => ({
  playing: { kind: 'broadcast', id, dateOfZero: 1000, plan: [{ position: 0, at: 1000 + delay, rate: 1 }] },
});

test.each([1, 3, 30])('with a delay of %i s, the player waits until the speaker’s last word has gone by', (delay) => {
  const turn = new SpeakingTurn('this');
  expect(turn.lasts(roomWith(delay), 9999)).toBe(true);
  turn.end(1100);
  expect([0.5, 1.5].map((after) => turn.lasts(roomWith(delay), 1100 + delay + after))).toEqual([true, false]);
});

test('there is no wait for one who never spoke, nor once the broadcast is over', () => {
  const turn = new SpeakingTurn('this');
  expect([{}, roomWith(3, 'next')].map((room) => turn.lasts(room, 1100))).toEqual([false, false]);
  turn.end(undefined);
  expect(turn.lasts(roomWith(3), 1100)).toBe(false);
});
