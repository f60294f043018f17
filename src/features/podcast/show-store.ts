import type { Database } from '../../store/database.ts';

export interface Show {
  description: string;
  author: string;
  email: string;
  language: string;
}

/** The tables `shows` and `artwork`: what each room's podcast says of itself, and its picture. */
export class ShowStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  get(room: string): Show | undefined {
    return this.#database.get('SELECT description, author, email, language FROM shows WHERE room = ?', room);
  }

  save(room: string, { description, author, email, language }: Show): void {
    const sql = 'INSERT OR REPLACE INTO shows VALUES (?, ?, ?, ?, ?)';
    this.#database.run(sql, room, description, author, email, language);
  }

  artworkChangedAt(room: string): number | undefined {
    return this.#database.get<{ at: number }>('SELECT changed_at AS at FROM artwork WHERE room = ?', room)?.at;
  }

  artwork(room: string): Buffer | undefined {
    const row = this.#database.get<{ jpeg: string }>('SELECT jpeg_base64 AS jpeg FROM artwork WHERE room = ?', room);
    return row && Buffer.from(row.jpeg, 'base64');
  }

  /** Stores nothing for a room that was deleted while its picture was being prepared. */
  saveArtwork(room: string, jpeg: Buffer, changedAt: number): void {
    const sql = 'INSERT OR REPLACE INTO artwork SELECT id, ?, ? FROM rooms WHERE id = ?';
    this.#database.run(sql, changedAt, jpeg.toString('base64'), room);
  }

  deleteArtwork(room: string): void {
    this.#database.run('DELETE FROM artwork WHERE room = ?', room);
  }
}
