import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // The time-outs catch hangs; they are no measure of speed.
    testTimeout: 240_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
    maxWorkers: 2,
    // Nothing in src/ is a singleton, so files can share a process. Loading it for each would add minutes.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    // Vite's own runner turns each import into a getter, which makes loops over samples ten times slower.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    execArgv: ['--import', 'tsx'],
  },
});
