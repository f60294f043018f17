import type { Database } from '../../store/database.ts';

const PAGE_ROWS = 500;
const COLUMNS = `id, room, session, title, started_at AS startedAt, ended_at AS endedAt, is_over AS isOver,
  most_at_once AS mostAtOnce, devices, people`;

/** Who came to one service. Instants are wall time. */
export interface AttendanceRecord {
  id: string;
  room: string;
  /** The id of the session that it began as, or null for a broadcast. */
  session: string | null;
  title: string;
  startedAt: number;
  /** Until `isOver`, when it was last known to be on. */
  endedAt: number;
  /** False while it is on, and if the server stopped in the middle of it. */
  isOver: boolean;
  mostAtOnce: number;
  devices: number;
  people: number;
}

/** How many people are at each device, by its id. */
export type PeopleByDevice = Map<string, number>;

/** The tables `attendance` and `attending_devices`. */
export class AttendanceStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** One write, however many services and devices there are. */
  save(changes: readonly { record: AttendanceRecord; unsaved: PeopleByDevice }[]): void {
    const saveRecord = `
      INSERT INTO attendance VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
      ON CONFLICT (id) DO UPDATE SET ended_at = excluded.ended_at, is_over = excluded.is_over,
        most_at_once = excluded.most_at_once, devices = excluded.devices, people = excluded.people`;
    const saveDevices = 'INSERT OR REPLACE INTO attending_devices SELECT ?, value ->> 0, value ->> 1 FROM json_each(?)';
    this.#database.transaction(() => {
      for (const { record, unsaved } of changes) {
        const { id, room, session, title, startedAt, endedAt, isOver, mostAtOnce, devices, people } = record;
        const counts = [mostAtOnce, devices, people];
        this.#database.run(saveRecord, id, room, session, title, startedAt, endedAt, Number(isOver), ...counts);
        this.#database.run(saveDevices, id, JSON.stringify([...unsaved]));
      }
    });
  }

  /** The services of any room that were on after `time`. */
  onSince(time: number): AttendanceRecord[] {
    return this.#select('ended_at > ? ORDER BY ended_at', time);
  }

  devicesOf(service: string): PeopleByDevice {
    const sql = 'SELECT device, people FROM attending_devices WHERE service = ?';
    const rows = this.#database.all<{ device: string; people: number }>(sql, service);
    return new Map(rows.map(({ device, people }) => [device, people]));
  }

  forgetDevicesExcept(services: readonly string[]): void {
    const sql = 'DELETE FROM attending_devices WHERE service NOT IN (SELECT value FROM json_each(?))';
    this.#database.run(sql, JSON.stringify(services));
  }

  /** Newest first. */
  latest(room: string): AttendanceRecord[] {
    return this.#select(`room = ? ORDER BY started_at DESC, id DESC LIMIT ${PAGE_ROWS}`, room);
  }

  /** Oldest first, a few at a time, so that a long report holds up no sound. */
  *pages(room: string): Generator<AttendanceRecord[]> {
    const where = `room = ? AND (started_at, id) > (?, ?) ORDER BY started_at, id LIMIT ${PAGE_ROWS}`;
    for (let last: { startedAt: number; id: string } | undefined = { startedAt: 0, id: '' }; last; ) {
      const page = this.#select(where, room, last.startedAt, last.id);
      yield page;
      last = page[PAGE_ROWS - 1];
    }
  }

  #select(where: string, ...values: (string | number)[]): AttendanceRecord[] {
    type Row = Omit<AttendanceRecord, 'isOver'> & { isOver: number };
    const rows = this.#database.all<Row>(`SELECT ${COLUMNS} FROM attendance WHERE ${where}`, ...values);
    return rows.map((row) => ({ ...row, isOver: row.isOver === 1 }));
  }
}
