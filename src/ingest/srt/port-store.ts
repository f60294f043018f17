import type { Database } from '../../store/database.ts';

export interface SavedSrtPort {
  port: number;
  passphrase: string;
}

/** The table `srt_inputs`: the port of each room that has SRT switched on. */
export class SrtPortStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  all(): (SavedSrtPort & { room: string })[] {
    return this.#database.all('SELECT * FROM srt_inputs');
  }

  save(roomId: string, { port, passphrase }: SavedSrtPort): void {
    const sql = 'INSERT OR REPLACE INTO srt_inputs (room, port, passphrase) VALUES (?, ?, ?)';
    this.#database.run(sql, roomId, port, passphrase);
  }

  delete(roomId: string): void {
    this.#database.run('DELETE FROM srt_inputs WHERE room = ?', roomId);
  }
}
