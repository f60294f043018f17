import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BatchedQueue } from '../../src/base/batched-queue.ts';

test('however they are added, actions run in order, and at most 100 in a turn', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(350), { maxLength: 6 }), async (bursts) => {
      const turns = new BatchedQueue(100);
      const done = [];
      let added = 0;
      for (let turn = 0; turn < bursts.length || done.length < added; turn++) {
        const before = done.length;
        for (const end = added + (bursts[turn] ?? 0); added < end; ) turns.take(done.push.bind(done, added++));
        expect(done.length - before).toBeLessThanOrEqual(100);
        const between = done.length;
        await nextTurn();
        expect(done.length - between).toBeLessThanOrEqual(100);
      }
      expect(turns.waiting).toBe(0);
      expect(done).toEqual(Array.from({ length: added }, (_, index) => index));
    }),
  );
});
