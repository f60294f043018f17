// Works on a database file without opening it as a `Database`: it is never migrated, and a server may have it open.
import { statSync } from 'node:fs';
import { codeOf } from '../base/errors.ts';
import { openSqlite } from './sqlite.ts';

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;
const isBusy = (error: unknown): boolean => codeOf(error)?.startsWith('SQLITE_BUSY') ?? false;

export interface SnapshotContents {
  /** How many migrations it has run. */
  format: number;
  /** Made once for each data folder, and so the same in all its snapshots. */
  salt: string;
  /** The stored files that it names. */
  files: { hash: string; title: string }[];
}

/** Copies the database as it stands at one instant, holding up no writer. `to` must not exist. */
export function snapshotDatabase(path: string, to: string): SnapshotContents {
  const sqlite = openSqlite(path);
  try {
    sqlite.exec('PRAGMA busy_timeout = 5000');
    // A prepared statement keeps its file open until it is collected, so the name is quoted and not bound.
    sqlite.exec(`VACUUM INTO ${quoted(to)}`);
  } finally {
    sqlite.close();
  }
  return contentsOf(to);
}

/**
 * The file is attached and not opened, because detaching closes it at once. Otherwise the statements would hold it until
 * they are collected, and Windows cannot delete a file that is open.
 */
function contentsOf(path: string): SnapshotContents {
  const sqlite = openSqlite(':memory:');
  const rows = <Row>(sql: string): Row[] => sqlite.prepare(sql).all([]) as Row[];
  try {
    sqlite.exec(`ATTACH ${quoted(path)} AS snapshot`);
    try {
      return {
        format: rows<{ user_version: number }>('PRAGMA snapshot.user_version')[0]?.user_version ?? 0,
        salt: rows<{ salt: string }>('SELECT salt FROM signing')[0]?.salt ?? '',
        files: rows(
          'SELECT file AS hash, title FROM tracks UNION SELECT cover, title FROM tracks WHERE cover NOT NULL',
        ),
      };
    } finally {
      sqlite.exec('DETACH snapshot');
    }
  } finally {
    sqlite.close();
  }
}

/** Takes SQLite's own lock on a file, which ends with this process. Gives nothing if someone else has the file open. */
export function lockFile(path: string): { release(): void } | undefined {
  const sqlite = openSqlite(path);
  try {
    sqlite.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK');
    return { release: () => void sqlite.close() };
  } catch (error) {
    sqlite.close();
    if (isBusy(error)) return undefined;
    throw error;
  }
}

/** Whether a process has the database open, even an idle one. One that is too damaged to open is not in use. */
export function isInUse(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.size) return false;
  try {
    const held = lockFile(path);
    held?.release();
    return !held;
  } catch (error) {
    if (codeOf(error) === 'SQLITE_NOTADB' || codeOf(error) === 'SQLITE_CORRUPT') return false;
    throw error;
  }
}
