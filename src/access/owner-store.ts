import type { Database } from '../store/database.ts';
import type { ItemAccess } from './rules.ts';

/** Reads who owns each track and service. Their own stores write it, in the same row as the item itself. */
export class OwnerStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  accessOf(id: string): ItemAccess | undefined {
    const sql =
      'SELECT room, shared FROM tracks WHERE id = ?1 UNION ALL SELECT room, shared FROM services WHERE id = ?1';
    const row = this.#database.get<{ room: string | null; shared: number }>(sql, id);
    return row && { room: row.room, privateTo: row.shared ? this.#ownersOfPrivateParts(id) : [row.room] };
  }

  #ownersOfPrivateParts(serviceId: string): (string | null)[] {
    const sql = 'SELECT DISTINCT room FROM service_tracks JOIN tracks ON id = track WHERE service = ? AND NOT shared';
    return this.#database.all<{ room: string | null }>(sql, serviceId).map(({ room }) => room);
  }
}
