import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { onTestFinished, vi } from 'vitest';
import { Database } from '../../src/store/database.ts';

export const diskFull = () => Object.assign(new Error('The disk is full.'), { code: 'ENOSPC' });

/** Every database refuses writes as on a full disk, until the result is called or the test ends. */
export function fillDatabases() {
  const run = vi.spyOn(Database.prototype, 'run').mockImplementation(() => {
    throw diskFull();
  });
  onTestFinished(() => run.mockRestore());
  return () => run.mockRestore();
}

/** Until the test ends, every disk reports the figures of `disk`, which the test may change. */
export function reportDisk(disk) {
  const statfs = vi.spyOn(fs, 'statfs').mockImplementation(async () => disk);
  syncBuiltinESMExports();
  onTestFinished(() => {
    statfs.mockRestore();
    syncBuiltinESMExports();
  });
  return disk;
}
