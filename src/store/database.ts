import type Libsql from 'libsql';
import { codeOf, EvensongError } from '../base/errors.ts';
import { MIGRATIONS } from './migrations/index.ts';
import { openSqlite } from './sqlite.ts';

type Value = string | number | null;

const WAIT_WHEN_BUSY = 'PRAGMA busy_timeout = 5000';

/**
 * Runs a write, and turns SQLite's error for a full disk into `ENOSPC`, so that callers need check for only one code.
 */
function write<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (codeOf(cause) !== 'SQLITE_FULL') throw cause;
    throw Object.assign(new Error('The disk is full.', { cause }), { code: 'ENOSPC' });
  }
}

/**
 * SQLite, with values always bound and never spliced. `Row` is the type that the caller says its query selects, and is
 * not checked.
 */
export class Database {
  readonly #sqlite: Libsql.Database;
  /**
   * Prepared statements, kept because preparing one costs more than running it. The key is the SQL, which never holds a
   * value, and so comes from a small, fixed set.
   */
  readonly #statements = new Map<string, Libsql.Statement>();

  /** Opens or creates the file, and brings it up to the current format. */
  constructor(path: string, migrations: readonly string[] = MIGRATIONS) {
    this.#sqlite = openSqlite(path);
    try {
      this.#sqlite.exec(`${WAIT_WHEN_BUSY}; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL`);
      // What is deleted is overwritten, and not left in the file's free space.
      this.#sqlite.exec('PRAGMA secure_delete = ON');
      // A migration may build a table anew, and dropping the old one must not delete the rows that refer to it.
      this.#sqlite.exec('PRAGMA foreign_keys = OFF');
      this.transaction(() => this.#migrate(migrations));
      this.#sqlite.exec('PRAGMA foreign_keys = ON');
    } catch (error) {
      this.#sqlite.close();
      throw error;
    }
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#use(sql, (statement) => statement.all(values) as Row[]);
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** Returns how many rows changed. */
  run(sql: string, ...values: Value[]): number {
    return write(() => this.#use(sql, (statement) => statement.run(values).changes));
  }

  /** All of `work` is stored, or none of it. Transactions do not nest. */
  transaction<Result>(work: () => Result): Result {
    return write(() => {
      this.#sqlite.exec('BEGIN IMMEDIATE');
      try {
        const result = work();
        this.#sqlite.exec('COMMIT');
        return result;
      } finally {
        // On a full disk SQLite has rolled back already, and a second rollback would hide the cause with its own error.
        if (this.#sqlite.inTransaction) this.#sqlite.exec('ROLLBACK');
      }
    });
  }

  /**
   * Empties the write-ahead log, which holds earlier versions of rows, deleted ones too. Returns false if the disk is
   * full, or if a backup is reading: waiting for that would hold up the sound.
   */
  emptyJournal(): boolean {
    this.#sqlite.exec('PRAGMA busy_timeout = 0');
    try {
      return this.get<{ busy: number }>('PRAGMA wal_checkpoint(TRUNCATE)')?.busy === 0;
    } catch {
      return false;
    } finally {
      this.#sqlite.exec(WAIT_WHEN_BUSY);
    }
  }

  close(): void {
    this.#statements.clear();
    this.#sqlite.close();
  }

  #use<Result>(sql: string, work: (statement: Libsql.Statement) => Result): Result {
    const statement = this.#statements.get(sql) ?? this.#sqlite.prepare(sql);
    // The statement is out of the map while it runs, so that one which throws, and may be left half way, is not used
    // again.
    this.#statements.delete(sql);
    const result = work(statement);
    this.#statements.set(sql, statement);
    return result;
  }

  #migrate(migrations: readonly string[]): void {
    const version = this.get<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0;
    if (version > migrations.length) {
      throw new EvensongError(
        'unavailable',
        `The data folder was saved by a newer Evensong (format ${version}; this one reads up to ${migrations.length}). Upgrade Evensong.`,
      );
    }
    // With nothing to write, the server can start on a full disk.
    if (version === migrations.length) return;
    for (const sql of migrations.slice(version)) this.#sqlite.exec(sql);
    this.#sqlite.exec(`PRAGMA user_version = ${migrations.length}`);
  }
}
