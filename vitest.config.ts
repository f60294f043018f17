import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** Small files that take long. Vitest goes by size, and would leave one core idle while they ran at the end. */
const FIRST = /faults\/|video\/broadcast|radio\/dash/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    return sorted.sort((a, b) => Number(FIRST.test(b.moduleId)) - Number(FIRST.test(a.moduleId)));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // The time-outs catch hangs; they are no measure of speed.
    testTimeout: 240_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
    maxWorkers: 2,
    sequence: { sequencer: LongestFirst },
    // Nothing in src/ is a singleton, so files can share a process. Loading it for each would add minutes.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    // Vite's own runner turns each import into a getter, which makes loops over samples ten times slower.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    execArgv: ['--import', 'tsx'],
  },
});
