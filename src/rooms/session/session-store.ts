import type { Database } from '../../store/database.ts';
import type { Timeline } from '../../sync/protocol/timeline.ts';
import { type Choice, choiceOf } from '../choice.ts';

/** A change in the wall clock smaller than this is routine trimming, and the rows are not rewritten for it. */
const STEP_SECONDS = 0.5;

export interface SavedSession {
  id: string;
  choice: Choice;
  snapshot: string;
  /** The last timeline of its playback plan, on the server's clock. */
  timeline: Timeline;
}

interface Row extends Timeline {
  id: string;
  service: string | null;
  track: string | null;
  snapshot: string;
}

/**
 * Each room's running session, kept so that it survives a restart. Rows are in wall time, because the server's own
 * clock starts afresh at each run. `lead` is how far that clock is ahead of the wall clock.
 */
export class SessionStore {
  readonly #database: Database;
  /**
   * By room: what its row should say, and the `lead` with which it was written. `lead` is absent until the write
   * succeeds.
   */
  readonly #wanted = new Map<string, { session: SavedSession | undefined; lead?: number }>();

  constructor(database: Database) {
    this.#database = database;
  }

  load(roomId: string, lead: number): SavedSession | undefined {
    const row = this.#database.get<Row>('SELECT * FROM sessions WHERE room = ?', roomId);
    const choice = row && choiceOf(row);
    if (!row || !choice) return undefined;
    const { id, snapshot, position, at, rate } = row;
    const session = { id, choice, snapshot, timeline: { position, at: at + lead, rate } };
    this.#wanted.set(roomId, { session, lead });
    return session;
  }

  /** With no session, it deletes the room's. If this throws, `catchUp` tries again. */
  save(roomId: string, session: SavedSession | undefined, lead: number): void {
    this.#wanted.set(roomId, { session });
    this.#write(roomId, session, lead);
    if (session) this.#wanted.set(roomId, { session, lead });
    else this.#wanted.delete(roomId);
  }

  /** Writes again what a full disk refused, and what a step of the wall clock has made wrong. */
  catchUp(lead: number): void {
    const stale = [...this.#wanted].filter(([, row]) => Math.abs((row.lead ?? Infinity) - lead) > STEP_SECONDS);
    if (stale.length === 0) return;
    this.#database.transaction(() => {
      for (const [roomId, { session }] of stale) this.#write(roomId, session, lead);
    });
    for (const [roomId, row] of stale) {
      row.lead = lead;
      if (!row.session) this.#wanted.delete(roomId);
    }
  }

  #write(roomId: string, session: SavedSession | undefined, lead: number): void {
    if (!session) {
      this.#database.run('DELETE FROM sessions WHERE room = ?', roomId);
      return;
    }
    const { id, choice, snapshot, timeline } = session;
    this.#database.run(
      `INSERT OR REPLACE INTO sessions (room, id, service, track, snapshot, position, at, rate)
       SELECT id, ?, ?, ?, ?, ?, ?, ? FROM rooms WHERE id = ?`,
      ...[id, choice.service ?? null, choice.track ?? null, snapshot],
      ...[timeline.position, timeline.at - lead, timeline.rate, roomId],
    );
  }
}
