import type { Database } from '../../store/database.ts';
import type { Mark } from './marks.ts';

/** The tables `recording_marks` and `host_zones`. */
export class RecordingStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Empty for a track that is no recording. */
  marksOf(track: string): Mark[] {
    const row = this.#database.get<{ marks: string }>('SELECT marks FROM recording_marks WHERE track = ?', track);
    return row ? JSON.parse(row.marks) : [];
  }

  /** A track that has been deleted meanwhile gets none. */
  saveMarks(track: string, marks: readonly Mark[]): void {
    const sql = 'INSERT OR REPLACE INTO recording_marks SELECT id, ? FROM tracks WHERE id = ?';
    this.#database.run(sql, JSON.stringify(marks), track);
  }

  timeZoneOf(room: string): string | undefined {
    return this.#database.get<{ zone: string }>('SELECT time_zone AS zone FROM host_zones WHERE room = ?', room)?.zone;
  }

  saveTimeZone(room: string, timeZone: string): void {
    this.#database.run('INSERT OR REPLACE INTO host_zones VALUES (?, ?)', room, timeZone);
  }
}
