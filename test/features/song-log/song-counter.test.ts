import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SongCounter } from '../../../src/features/song-log/song-counter.ts';
import { positionAt, timelineAt } from '../../../src/sync/protocol/timeline.ts';
import { applyCommand } from '../../../src/sync/protocol/transport.ts';

const STEP = 0.01;
const ITEMS = [
  { kind: 'song', start: 0, seconds: 30 },
  { kind: 'prayer', start: 30, seconds: 20 },
  { kind: 'song', start: 50, seconds: 6 },
  { kind: 'song', start: 56, seconds: 44 },
];
const command = fc.record({ position: fc.nat(100), playing: fc.boolean() }, { requiredKeys: [] });

test('whatever the host does, the songs that count are those that a listener heard enough of, once each', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(command, fc.integer({ min: 10, max: 1500 })), { maxLength: 14 }), (moves) => {
      const tally = new SongCounter(ITEMS, 0);
      const heard = ITEMS.map(() => []);
      const reached = [];
      let [plan, steps] = [[{ position: 0, at: 0, rate: 1 }], 0];
      for (const [move, wait] of moves) {
        plan = applyCommand(plan, move, steps * STEP, 100);
        for (const end = steps + wait; steps < end; steps++) {
          const now = (steps + 0.5) * STEP;
          const position = timelineAt(plan, now).rate === 1 ? positionAt(plan, now) : -1;
          heard[ITEMS.findIndex(({ start, seconds }) => position >= start && position < start + seconds)]?.push(now);
        }
        reached.push(...tally.advance(plan, steps * STEP));
      }
      for (const [index, { kind, seconds }] of ITEMS.entries()) {
        const spare = heard[index].length * STEP - Math.min(10, seconds / 2);
        const counted = reached.filter((song) => song.index === index);
        if (kind !== 'song' || spare < -STEP / 2) expect(counted).toEqual([]);
        else if (spare > STEP / 2) expect(counted).toEqual([{ index, at: expect.closeTo(heard[index][0], 1) }]);
      }
    }),
  );
});
