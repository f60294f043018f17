import type { Database } from '../store/database.ts';

/** The table `holdings`: which room added each track and service. */
export class OwnerStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Null stands for a room that has been deleted. */
  ownersOf(id: string): (string | null)[] {
    const sql = 'SELECT room FROM holdings WHERE track = ?1 OR service = ?1';
    return this.#database.all<{ room: string | null }>(sql, id).map(({ room }) => room);
  }

  add(kind: 'track' | 'service', id: string, room: string): void {
    const [track, service] = kind === 'track' ? [id, null] : [null, id];
    const sql = 'INSERT OR IGNORE INTO holdings SELECT ?, ?, (SELECT id FROM rooms WHERE id = ?)';
    this.#database.run(sql, track, service, room);
  }
}
