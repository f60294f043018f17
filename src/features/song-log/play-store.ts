import type { Database } from '../../store/database.ts';

const PAGE_ROWS = 500;

export interface SongCredits {
  author?: string;
  copyright?: string;
  ccli?: string;
  artist?: string;
}

/** One song, played once. */
export interface Play {
  id: string;
  /** Wall time. */
  at: number;
  /** Null once the room has been deleted. */
  room: string | null;
  roomName: string;
  during: 'session' | 'broadcast';
  /** Blank for a song that was played by itself. */
  serviceTitle: string;
  track: string;
  title: string;
  credits: SongCredits;
}

/** From `from` up to, but not including, `to`, in wall time. Without `room`, it covers all rooms. */
export interface PlayRange {
  room?: string;
  from: number;
  to: number;
}

/** The table `plays`: the songs played. */
export class PlayStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** One statement, however many there are. A song that is counted again after a restart keeps its first row. */
  insert(plays: readonly Play[]): void {
    const sql = `
      INSERT OR IGNORE INTO plays
      SELECT value ->> 'id', value ->> 'at', (SELECT id FROM rooms WHERE rooms.id = value ->> 'room'),
        value ->> 'roomName', value ->> 'during', value ->> 'serviceTitle', value ->> 'track', value ->> 'title',
        value -> 'credits'
      FROM json_each(?)`;
    this.#database.run(sql, JSON.stringify(plays));
  }

  /** Oldest first, a few at a time, so that a long report holds up no sound. */
  *pages({ room, from, to }: PlayRange): Generator<Play[]> {
    const sql = `
      SELECT id, at, room, room_name AS roomName, during, service_title AS serviceTitle, track, title, credits
      FROM plays WHERE (at, id) > (?, ?) AND at < ? ${room ? 'AND room = ?' : ''} ORDER BY at, id LIMIT ${PAGE_ROWS}`;
    for (let last: Pick<Play, 'at' | 'id'> | undefined = { at: from, id: '' }; last; ) {
      const values: (string | number)[] = [last.at, last.id, to, ...(room ? [room] : [])];
      const rows = this.#database.all<Omit<Play, 'credits'> & { credits: string }>(sql, ...values);
      yield rows.map((row) => ({ ...row, credits: JSON.parse(row.credits) }));
      last = rows[PAGE_ROWS - 1];
    }
  }
}
