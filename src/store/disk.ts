import { statfs } from 'node:fs/promises';
import { codeOf } from '../base/errors.ts';

/** The disk that `folder` is on. Some network file systems report no size at all. */
export async function diskOf(folder: string): Promise<{ freeBytes: number; sizeBytes: number } | null> {
  const disk = await statfs(folder).catch(() => undefined);
  return disk?.blocks ? { freeBytes: disk.bavail * disk.bsize, sizeBytes: disk.blocks * disk.bsize } : null;
}

/** Infinity if the disk does not report its size, in which case only a failing write shows that it is full. */
export async function freeBytes(folder: string): Promise<number> {
  return (await diskOf(folder))?.freeBytes ?? Number.POSITIVE_INFINITY;
}

/** For a write that can be done without, or done later. Returns whether there was room for it. */
export function unlessDiskFull(write: () => void): boolean {
  try {
    write();
    return true;
  } catch (error) {
    if (codeOf(error) === 'ENOSPC') return false;
    throw error;
  }
}
