import { randomBytes } from 'node:crypto';
import { type Choice, choiceOf } from '../../rooms/choice.ts';
import type { Database } from '../../store/database.ts';

export interface CopyRecord {
  folder: string;
  /** Undefined once it has been withdrawn or deleted. */
  choice: Choice | undefined;
  /** The id of the plan whose playlist is in the bucket. Null until an upload has finished. */
  version: string | null;
}

const AMONG = 'name IN (SELECT value FROM json_each(?))';

/**
 * The record of what is in the bucket, or may be. However the server stops, every segment that is marked as stored is
 * in the bucket, and every segment in the bucket has a row. So the bucket never has to be listed.
 */
export class CopyStore {
  readonly #database: Database;
  readonly #bucket: string;

  /** Whether a service or a track has a copy, in any bucket. */
  static has(database: Database, id: string): boolean {
    return database.get('SELECT 1 FROM copies WHERE service = ?1 OR track = ?1', id) !== undefined;
  }

  /** If the operator has changed the bucket, every copy is marked as not uploaded, so that it is made again there. */
  constructor(database: Database, bucket: string) {
    this.#database = database;
    this.#bucket = bucket;
    database.transaction(() => {
      database.run('DELETE FROM copied_segments WHERE folder IN (SELECT folder FROM copies WHERE bucket <> ?)', bucket);
      database.run('UPDATE copies SET bucket = ?1, version = NULL WHERE bucket <> ?1', bucket);
    });
  }

  /** Newest first. */
  all(): CopyRecord[] {
    return this.#select('ORDER BY rowid DESC');
  }

  get(folder: string): CopyRecord | undefined {
    return this.#select('WHERE folder = ?', folder)[0];
  }

  /** The folder in the bucket that has the copy of this service or track. */
  folderOf(id: string): string | undefined {
    return this.#select('WHERE service = ?1 OR track = ?1', id)[0]?.folder;
  }

  /** The folders that are to be taken out. */
  withdrawn(): string[] {
    return this.#select('WHERE service IS NULL AND track IS NULL').map(({ folder }) => folder);
  }

  /** The folders that have a segment whose time is up. */
  expiring(now: number): string[] {
    const sql =
      'SELECT DISTINCT folder FROM copied_segments INDEXED BY copied_segments_by_expiry WHERE expires_at <= ?';
    return this.#database.all<{ folder: string }>(sql, now).map(({ folder }) => folder);
  }

  add({ service, track }: Choice): string {
    const folder = randomBytes(16).toString('hex');
    const sql = 'INSERT INTO copies (folder, bucket, service, track) VALUES (?, ?, ?, ?)';
    this.#database.run(sql, folder, this.#bucket, service ?? null, track ?? null);
    return folder;
  }

  withdraw(folder: string): void {
    this.#database.run('UPDATE copies SET service = NULL, track = NULL WHERE folder = ?', folder);
  }

  forget(folder: string): void {
    this.#database.run('DELETE FROM copies WHERE folder = ?', folder);
  }

  /**
   * Notes the segments that a new version needs, and gives those that are stored already. Until `settle`, the copy has
   * no version, so an upload that is cut short is followed by another even if the edit has been undone.
   */
  beginVersion(folder: string, names: readonly string[]): Set<string> {
    const sql = `
      INSERT INTO copied_segments (folder, name) SELECT ?, value FROM json_each(?) WHERE true
      ON CONFLICT DO UPDATE SET expires_at = NULL`;
    this.#database.transaction(() => {
      this.#database.run('UPDATE copies SET version = NULL WHERE folder = ?', folder);
      this.#database.run(sql, folder, JSON.stringify(names));
    });
    return new Set(this.#names(`is_stored AND ${AMONG}`, folder, JSON.stringify(names)));
  }

  setStored(folder: string, names: readonly string[], isStored: boolean): void {
    const sql = `UPDATE copied_segments SET is_stored = ? WHERE folder = ? AND ${AMONG}`;
    if (names.length > 0) this.#database.run(sql, Number(isStored), folder, JSON.stringify(names));
  }

  /**
   * Notes that the playlist of `version`, with these segments, is uploaded. Every other segment expires at `expiresAt`.
   */
  settle(folder: string, version: string, names: readonly string[], expiresAt: number): void {
    const retire = `UPDATE copied_segments SET expires_at = ? WHERE folder = ? AND expires_at IS NULL AND NOT ${AMONG}`;
    this.#database.transaction(() => {
      this.#database.run('UPDATE copies SET version = ? WHERE folder = ?', version, folder);
      this.#database.run(retire, expiresAt, folder, JSON.stringify(names));
    });
  }

  /** The names of the folder's segments that have expired by `now`; or, without `now`, of all of them. */
  segments(folder: string, now?: number): string[] {
    return now === undefined ? this.#names('true', folder) : this.#names('expires_at <= ?', folder, now);
  }

  forgetSegments(folder: string, names: readonly string[]): void {
    const sql = `DELETE FROM copied_segments WHERE folder = ? AND ${AMONG}`;
    if (names.length > 0) this.#database.run(sql, folder, JSON.stringify(names));
  }

  #names(condition: string, ...values: (string | number)[]): string[] {
    const sql = `SELECT name FROM copied_segments WHERE folder = ? AND ${condition}`;
    return this.#database.all<{ name: string }>(sql, ...values).map(({ name }) => name);
  }

  #select(clause: string, ...values: string[]): CopyRecord[] {
    type Row = { folder: string; service: string | null; track: string | null; version: string | null };
    return this.#database
      .all<Row>(`SELECT folder, service, track, version FROM copies ${clause}`, ...values)
      .map((row) => ({ folder: row.folder, choice: choiceOf(row), version: row.version }));
  }
}
