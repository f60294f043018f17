import type { Database } from '../store/database.ts';

/** The table `waveforms`: each track's peaks, once they have been drawn. */
export class WaveformStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  get(trackId: string): number[] | undefined {
    const row = this.#database.get<{ json: string }>('SELECT json FROM waveforms WHERE track = ?', trackId);
    return row && JSON.parse(row.json);
  }

  /** Stores nothing for a track that was deleted while it was being drawn. */
  save(trackId: string, peaks: readonly number[]): void {
    const sql = 'INSERT OR REPLACE INTO waveforms SELECT id, ? FROM tracks WHERE id = ?';
    this.#database.run(sql, JSON.stringify(peaks), trackId);
  }
}
