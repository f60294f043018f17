import { expect, test } from 'vitest';
import { FAULTS, runFaults } from '../../../bench/faults/engine.ts';

// The run reads /proc. It judges media and state; lateness is for `npm run bench -- faults`.
test.skipIf(process.platform !== 'linux')(
  'on Linux, each fault in turn causes no more silence than it may, and nothing is lost or leaks',
  { timeout: 900_000 },
  async ({ annotate }) => {
    const { failures, outcomes, skipped, acknowledged } = await runFaults({ seed: 1, seconds: 0, paced: false });
    for (const reason of skipped) await annotate(`Skipped: ${reason}`);
    expect(failures).toEqual([]);
    expect(outcomes).toHaveLength(FAULTS.length - skipped.length);
    expect(acknowledged).toBeGreaterThan(10);
  },
);
