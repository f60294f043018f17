import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ListenerPlaces } from '../../../src/listen/caps/listener-places.ts';
import { manualClock } from '../../support/clock.ts';

function start() {
  const clock = manualClock();
  const places = new ListenerPlaces(clock);
  clock.every(1, () => places.sweep());
  return { clock, places };
}

test('a listener may replace a connection that is not yet known to be dead, but only one', () => {
  const { clock, places } = start();
  const dead = places.connect('phone', false);
  expect(places.connect('phone', true)).toBeUndefined();
  clock.advance(8);
  expect(places.connect('phone', true)).toBeDefined();
  clock.advance(8);
  expect(places.connect('phone', true)).toBeUndefined();
  dead();
  clock.advance(31);
  expect(places.taken).toBe(1);
});

test('no more than 50,000 players are remembered', () => {
  const { places } = start();
  for (let player = 0; player < 50_010; player++) places.hold(String(player));
  expect(places.taken).toBe(50_000);
});

test('whatever happens, whoever drops out gets straight back in, and every place is freed in the end', () => {
  const who = fc.constantFrom('a', 'b', 'c');
  const step = fc.tuple(
    fc.constantFrom('hold', 'renew', 'handOver', 'connect', 'drop', 'leave', 'wait'),
    who,
    who,
    fc.nat(40),
  );
  const holds = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const { clock, places } = start();
    const open = [];
    const connect = (listener, isFull) => {
      const leave = places.connect(listener, isFull);
      return leave && open.push({ listener, leave });
    };
    for (const [action, listener, other, seconds] of steps) {
      if (action === 'connect') connect(listener, places.taken >= 3);
      else if (action === 'wait') clock.advance(seconds);
      else if (action === 'leave') open.shift()?.leave();
      else if (action !== 'drop') places[action](listener, other);
      else if (open.length > 0) {
        const dropped = open.shift();
        dropped.leave();
        clock.advance(seconds % 30);
        expect(connect(dropped.listener, true)).toBeTruthy();
      }
      expect(places.taken).toBeGreaterThanOrEqual(open.length);
    }
    clock.advance(31);
    expect(places.taken).toBe(open.length);
  });
  fc.assert(holds, { seed: 7, numRuns: 300 });
});
