import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';

/** The bytes in these files and folders. One at a time, so that the threads that write recordings stay free. */
export async function sizeOfAll(paths: Iterable<string>): Promise<number> {
  let bytes = 0;
  for (const path of new Set(paths)) {
    // What is deleted while it is being counted takes no space.
    const found = await stat(path).catch(() => undefined);
    const names = found?.isDirectory() ? await readdir(path).catch(() => []) : undefined;
    bytes += names ? await sizeOfAll(names.map((name) => join(path, name))) : (found?.size ?? 0);
  }
  return bytes;
}
