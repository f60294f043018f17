import { settingsFromRow, settingsToRow } from '../contract/room-settings.ts';
import type { SettingsRow } from '../contract/setting-kinds.ts';
import type { Database } from '../store/database.ts';
import type { RoomRecord } from './room-record.ts';

type Row = SettingsRow & { id: string; stream_key: string };

export interface SavedNumbering {
  nextSequence: number;
  broadcasts: number;
}

/** The table `rooms`. */
export class RoomStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  all(): RoomRecord[] {
    const rows = this.#database.all<Row>('SELECT * FROM rooms ORDER BY rowid');
    return rows.map((row) => ({ id: row.id, streamKey: row.stream_key, ...settingsFromRow(row) }));
  }

  save(room: RoomRecord): void {
    const row: Row = { id: room.id, stream_key: room.streamKey, ...settingsToRow(room) };
    // Splicing the column names in is safe, as they come from our own table of settings. What a host typed is only ever
    // bound.
    const columns = Object.keys(row);
    const sql = `
      INSERT INTO rooms (${columns.join(', ')}) VALUES (${columns.map(() => '?').join(', ')})
      ON CONFLICT (id) DO UPDATE SET ${columns.map((column) => `${column} = excluded.${column}`).join(', ')}`;
    this.#database.run(sql, ...Object.values(row));
  }

  delete(id: string): void {
    this.#database.run('DELETE FROM rooms WHERE id = ?', id);
  }

  numbering(id: string): SavedNumbering {
    const sql = 'SELECT next_sequence AS nextSequence, broadcasts FROM rooms WHERE id = ?';
    return this.#database.get<SavedNumbering>(sql, id) ?? { nextSequence: 0, broadcasts: 0 };
  }

  saveNumbering(id: string, { nextSequence, broadcasts }: SavedNumbering): void {
    this.#database.run('UPDATE rooms SET next_sequence = ?, broadcasts = ? WHERE id = ?', nextSequence, broadcasts, id);
  }
}
