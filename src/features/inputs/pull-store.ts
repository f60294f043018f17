import type { Database } from '../../store/database.ts';

export interface PullSettings {
  url: string;
  allowPrivate: boolean;
  enabled: boolean;
}

interface Row {
  room: string;
  url: string;
  allow_private: number;
  enabled: number;
}

/** The table `pulls`: the address from which each room fetches its sound. */
export class PullStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  all(): (PullSettings & { room: string })[] {
    const rows = this.#database.all<Row>('SELECT * FROM pulls');
    return rows.map(({ room, url, ...row }) => ({
      room,
      url,
      allowPrivate: row.allow_private === 1,
      enabled: row.enabled === 1,
    }));
  }

  save(roomId: string, { url, allowPrivate, enabled }: PullSettings): void {
    const sql = 'INSERT OR REPLACE INTO pulls (room, url, allow_private, enabled) VALUES (?, ?, ?, ?)';
    this.#database.run(sql, roomId, url, Number(allowPrivate), Number(enabled));
  }

  delete(roomId: string): void {
    this.#database.run('DELETE FROM pulls WHERE room = ?', roomId);
  }
}
