import { statfs } from 'node:fs/promises';
import { codeOf } from '../base/errors.ts';

/** The bytes that can still be written under `folder`. Infinity where the disk does not say: a write then finds out. */
export async function freeBytes(folder: string): Promise<number> {
  const disk = await statfs(folder).catch(() => undefined);
  // Some network file systems report no size at all.
  return disk && disk.blocks > 0 ? disk.bavail * disk.bsize : Number.POSITIVE_INFINITY;
}

/** For a write that can be done without, or done later. Returns whether there was room for it. */
export function ifThereIsRoom(write: () => void): boolean {
  try {
    write();
    return true;
  } catch (error) {
    if (codeOf(error) === 'ENOSPC') return false;
    throw error;
  }
}
