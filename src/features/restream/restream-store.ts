import type { Database } from '../../store/database.ts';
import type { Destination } from './destination.ts';

type Row = Omit<Destination, 'enabled'> & { room: string; enabled: number };

/** The table `restreams`: each room's destinations. */
export class RestreamStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Oldest first. */
  all(): (Destination & { room: string })[] {
    const rows = this.#database.all<Row>('SELECT * FROM restreams ORDER BY rowid');
    return rows.map((row) => ({ ...row, enabled: row.enabled === 1 }));
  }

  /** Of a destination that is there already, only the key and the switch change. */
  save(roomId: string, { id, name, url, key, enabled }: Destination): void {
    const sql = `
      INSERT INTO restreams VALUES (?1, ?2, ?3, ?4, ?5, ?6)
      ON CONFLICT (id) DO UPDATE SET key = ?5, enabled = ?6`;
    this.#database.run(sql, id, roomId, name, url, key, Number(enabled));
  }

  delete(id: string): void {
    this.#database.run('DELETE FROM restreams WHERE id = ?', id);
  }
}
