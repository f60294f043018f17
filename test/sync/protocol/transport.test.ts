import fc from 'fast-check';
import { expect, test } from 'vitest';
import { positionAt } from '../../../src/sync/protocol/timeline.ts';
import { applyCommand, NOTICE_SECONDS } from '../../../src/sync/protocol/transport.ts';

const SECONDS = 5000;
const tenths = (min, max) => fc.integer({ min: min * 10, max: max * 10 }).map((count) => count / 10);
const steps = fc.record(
  { wait: tenths(0, 20), position: tenths(0, 6000), playing: fc.boolean(), startIn: tenths(-30, 30) },
  { requiredKeys: ['wait'] },
);

test('no run of commands changes what is heard before its notice is up, or makes the plan disorderly', () => {
  fc.assert(
    fc.property(fc.array(steps, { maxLength: 40 }), (commands) => {
      let [plan, now] = [[{ position: 0, at: 0, rate: 1 }], 0];
      for (const { wait, startIn, ...command } of commands) {
        now += wait;
        const after = applyCommand(plan, { ...command, startAt: startIn && now + startIn }, now, SECONDS);
        for (const time of [now, now + NOTICE_SECONDS - 0.01])
          expect(positionAt(after, time)).toBe(positionAt(plan, time));
        expect(after.map(({ at }) => at)).toEqual(after.map(({ at }) => at).sort((a, b) => a - b));
        expect(after.at(-1).position).toBeLessThanOrEqual(SECONDS);
        expect(after.length).toBeLessThanOrEqual(18);
        if (command.playing !== undefined) expect(after.at(-1).rate).toBe(Number(command.playing));
        plan = after;
      }
    }),
  );
});

test('playing what is playing changes nothing', () => {
  const plan = [{ position: 3, at: 0, rate: 1 }];
  expect(applyCommand(plan, { playing: true }, 10, SECONDS)).toBe(plan);
});
