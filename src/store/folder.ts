import { accessSync, constants, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { codeOf, EvensongError, messageOf } from '../base/errors.ts';
import { Database } from './database.ts';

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

/** Creates the folder if need be. The caller closes its database. */
export function openDataFolder(given: string): DataFolder {
  const path = resolve(given);
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    accessSync(path, constants.W_OK);
  } catch (cause) {
    const message = `Cannot write to the data folder ${path} (${codeOf(cause)}). Choose another with --data.`;
    throw new EvensongError('unavailable', message, { cause });
  }
  const file = join(path, DATA.database);
  try {
    return { path, database: new Database(file) };
  } catch (cause) {
    if (cause instanceof EvensongError) throw cause;
    const message = `Cannot open ${file} (${messageOf(cause)}). Check its permissions, or restore it from a backup.`;
    throw new EvensongError('unavailable', message, { cause });
  }
}
