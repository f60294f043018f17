import type { Database } from '../../store/database.ts';
import type { PrayerWords } from '../../sync/protocol/prayers.ts';

export interface Prayer extends PrayerWords {
  id: string;
  room: string;
  /** Wall time. */
  sentAt: number;
  share: boolean;
  done: boolean;
}

type Row = Omit<Prayer, 'share' | 'done'> & { share: number; done: number };

const SELECT = 'SELECT id, room, sent_at AS sentAt, share, done, name, text FROM prayers';
const fromRow = (row: Row): Prayer => ({ ...row, share: row.share === 1, done: row.done === 1 });

/** The table `prayers`. Neither who sent a request nor whether it was shown is stored. */
export class PrayerStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  insert({ id, room, sentAt, share, name, text }: Omit<Prayer, 'done'>): void {
    const sql = 'INSERT INTO prayers (id, room, sent_at, share, name, text) VALUES (?, ?, ?, ?, ?, ?)';
    this.#database.run(sql, id, room, sentAt, Number(share), name, text);
  }

  find(room: string, id: string): Prayer | undefined {
    const row = this.#database.get<Row>(`${SELECT} WHERE room = ? AND id = ?`, room, id);
    return row && fromRow(row);
  }

  /** Oldest first. */
  list(room: string): Prayer[] {
    return this.#database.all<Row>(`${SELECT} WHERE room = ? ORDER BY sent_at, rowid`, room).map(fromRow);
  }

  count(room: string): number {
    const sql = 'SELECT count(*) AS count FROM prayers WHERE room = ?';
    return this.#database.get<{ count: number }>(sql, room)?.count ?? 0;
  }

  isEmpty(): boolean {
    return this.#database.get('SELECT 1 FROM prayers LIMIT 1') === undefined;
  }

  sentBy(wallTime: number): Prayer[] {
    return this.#database.all<Row>(`${SELECT} WHERE sent_at <= ?`, wallTime).map(fromRow);
  }

  setDone(id: string, done: boolean): void {
    this.#database.run('UPDATE prayers SET done = ? WHERE id = ?', Number(done), id);
  }

  delete(ids: readonly string[]): void {
    this.#database.run('DELETE FROM prayers WHERE id IN (SELECT value FROM json_each(?))', JSON.stringify(ids));
  }
}
