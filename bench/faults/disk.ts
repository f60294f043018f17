import { once } from 'node:events';
import { appendFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { codeOf } from '../../src/base/errors.ts';
import type { Scope } from '../support/scope.ts';

export const NO_SMALL_DISK = 'a disk of its own needs unshare, nsenter and the right to make a user namespace';

export interface SmallDisk {
  path: string;
  /** The command prefix under which `path` is this disk. */
  wrap: string[];
  /** The same place, for this process. SQLite follows the links in it, and so cannot use it. */
  outside: string;
  /** Leaves not a byte. */
  fill(): Promise<void>;
  free(): Promise<void>;
}

/** A tmpfs in a mount namespace of its own, which nothing else on the machine sees and which ends with the scope. */
export async function smallDisk(scope: Scope, megabytes: number): Promise<SmallDisk | undefined> {
  const path = scope.folder();
  // `cat` holds the namespace for as long as this process holds its input, and its echo says that it is inside.
  const holder = scope.start('unshare', ['--map-root-user', '--mount', 'cat'], { stdio: ['pipe', 'pipe', 'ignore'] });
  holder.stdin?.write('\n');
  if (!holder.stdout || !Array.isArray(await Promise.race([once(holder.stdout, 'data'), holder]))) return undefined;
  const enter = ['--target', String(holder.pid), '--user', '--mount', '--preserve-credentials'];
  const mount = ['mount', '-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', path];
  if ((await execa('nsenter', [...enter, ...mount], { reject: false })).failed) return undefined;

  const outside = join(`/proc/${holder.pid}/root`, path);
  const filler = join(outside, 'filler');
  return {
    path,
    outside,
    wrap: ['nsenter', ...enter],
    async fill() {
      const megabyte = Buffer.alloc(1 << 20);
      try {
        for (let count = 0; count <= megabytes; count++) await appendFile(filler, megabyte);
      } catch (error) {
        if (codeOf(error) === 'ENOSPC') return;
        throw error;
      }
      throw new Error('the small disk did not fill');
    },
    free: () => rm(filler),
  };
}
