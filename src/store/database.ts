import Libsql from 'libsql';
import { EvensongError } from '../base/errors.ts';
import { MIGRATIONS } from './migrations/index.ts';

type Value = string | number | null;

/** SQLite, with values always bound and never spliced. `Row` is the caller's word for what its query selects. */
export class Database {
  readonly #sqlite: Libsql.Database;

  /** Opens or creates the file, and brings it up to the current format. */
  constructor(path: string, migrations: readonly string[] = MIGRATIONS) {
    this.#sqlite = new Libsql(path);
    try {
      this.#sqlite.exec(
        'PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON',
      );
      this.transaction(() => this.#migrate(migrations));
    } catch (error) {
      this.#sqlite.close();
      throw error;
    }
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#sqlite.prepare(sql).all(values) as Row[];
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** Returns how many rows changed. */
  run(sql: string, ...values: Value[]): number {
    return this.#sqlite.prepare(sql).run(values).changes;
  }

  /** All of `work` is stored, or none of it. Transactions do not nest. */
  transaction<Result>(work: () => Result): Result {
    return this.#sqlite.transaction(work).immediate();
  }

  close(): void {
    this.#sqlite.close();
  }

  #migrate(migrations: readonly string[]): void {
    const version = this.get<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0;
    if (version > migrations.length) {
      throw new EvensongError(
        'unavailable',
        `The data folder was saved by a newer Evensong (format ${version}; this one reads up to ${migrations.length}). Upgrade Evensong.`,
      );
    }
    for (const sql of migrations.slice(version)) this.#sqlite.exec(sql);
    this.#sqlite.exec(`PRAGMA user_version = ${migrations.length}`);
  }
}
