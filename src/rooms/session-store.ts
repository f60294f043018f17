import type { Database } from '../store/database.ts';
import type { Timeline } from '../sync/timeline.ts';
import { type Choice, choiceOf } from './choice.ts';

export interface SavedSession {
  id: string;
  choice: Choice;
  snapshot: string;
  /** The last of its plan, with `at` in wall time. */
  timeline: Timeline;
}

interface Row extends Timeline {
  id: string;
  service: string | null;
  track: string | null;
  snapshot: string;
}

/** Each room's running session, kept so that it survives a restart. */
export class SessionStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  get(roomId: string): SavedSession | undefined {
    const row = this.#database.get<Row>('SELECT * FROM sessions WHERE room = ?', roomId);
    const choice = row && choiceOf(row);
    if (!row || !choice) return undefined;
    const { id, snapshot, position, at, rate } = row;
    return { id, choice, snapshot, timeline: { position, at, rate } };
  }

  save(roomId: string, { id, choice, snapshot, timeline }: SavedSession): void {
    this.#database.run(
      `INSERT OR REPLACE INTO sessions (room, id, service, track, snapshot, position, at, rate)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
      roomId,
      id,
      choice.service ?? null,
      choice.track ?? null,
      snapshot,
      timeline.position,
      timeline.at,
      timeline.rate,
    );
  }

  delete(roomId: string): void {
    this.#database.run('DELETE FROM sessions WHERE room = ?', roomId);
  }
}
