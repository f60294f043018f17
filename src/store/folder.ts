import { accessSync, constants, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { codeOf, EvensongError, messageOf } from '../base/errors.ts';
import { Database } from './database.ts';
import { lockFile } from './sqlite-file.ts';

/** What in a data folder cannot be made again, and so belongs in a backup. */
export const DATA = {
  database: 'evensong.db',
  files: 'files',
  recordings: 'recordings',
  adminToken: 'admin-token',
} as const;

/** Everything that Evensong keeps. */
export interface DataFolder {
  /** Absolute. */
  readonly path: string;
  readonly database: Database;
}

/** The folders in it that can be made again. */
export const REMADE = { cache: 'cache', podcast: 'podcast', timeShift: 'time-shift' } as const;

const SERVER_LOCK = 'server.lock';

/** Creates the folder if need be, and gives its absolute path. */
function prepareFolder(given: string): string {
  const path = resolve(given);
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    accessSync(path, constants.W_OK);
  } catch (cause) {
    const message = `Cannot write to the data folder ${path} (${codeOf(cause)}). Choose another with --data.`;
    throw new EvensongError('unavailable', message, { cause });
  }
  return path;
}

/**
 * Makes this the folder's only server, or throws. A second one would take the first one's open recording for a leftover,
 * and empty its caches. The system frees the lock when the process ends, however it ends.
 */
export function claimDataFolder(given: string): { close(): void } {
  const path = prepareFolder(given);
  let lock: ReturnType<typeof lockFile>;
  try {
    lock = lockFile(join(path, SERVER_LOCK));
  } catch (cause) {
    if (cause instanceof EvensongError) throw cause;
    const message = `Cannot lock ${join(path, SERVER_LOCK)} (${messageOf(cause)}). Check its permissions.`;
    throw new EvensongError('unavailable', message, { cause });
  }
  if (lock) return { close: lock.release };
  const advice = 'Use that one, stop it first, or give this one a folder of its own with --data.';
  throw new EvensongError('conflict', `Evensong is already running with the data folder ${path}. ${advice}`);
}

/** Creates the folder if need be. The caller closes its database. Other processes may have it open too. */
export function openDataFolder(given: string): DataFolder {
  const path = prepareFolder(given);
  const file = join(path, DATA.database);
  try {
    return { path, database: new Database(file) };
  } catch (cause) {
    if (cause instanceof EvensongError) throw cause;
    const message = `Cannot open ${file} (${messageOf(cause)}). Check its permissions, or restore it from a backup.`;
    throw new EvensongError('unavailable', message, { cause });
  }
}
