import type { Database } from '../../store/database.ts';
import type { Choice } from '../choice.ts';
import { choiceOf } from '../choice.ts';
import type { Weekly } from './weekly.ts';

/** A session to come. Its instants are wall time. */
export interface Appointment {
  id: string;
  roomId: string;
  choice: Choice;
  position: number;
  nextAt: number;
  weekly?: Weekly;
}

interface Row {
  id: string;
  room: string;
  service: string | null;
  track: string | null;
  position: number;
  next_at: number;
  weekly: string | null;
}

function fromRow(row: Row): Appointment[] {
  const choice = choiceOf(row);
  const weekly: Weekly | undefined = row.weekly ? JSON.parse(row.weekly) : undefined;
  return choice ? [{ id: row.id, roomId: row.room, choice, position: row.position, nextAt: row.next_at, weekly }] : [];
}

/** The table `appointments`: the sessions to come. */
export class AppointmentStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Of one room, or of all. Soonest first. */
  list(roomId?: string): Appointment[] {
    const sql = 'SELECT * FROM appointments WHERE ?1 IS NULL OR room = ?1 ORDER BY next_at';
    return this.#database.all<Row>(sql, roomId ?? null).flatMap(fromRow);
  }

  /** The room's soonest. */
  first(roomId: string): Appointment | undefined {
    const sql = 'SELECT * FROM appointments WHERE room = ? ORDER BY next_at LIMIT 1';
    return this.#database.all<Row>(sql, roomId).flatMap(fromRow)[0];
  }

  /** The rooms that have this service or track on their schedule. */
  roomsUsing(id: string): string[] {
    const sql = 'SELECT DISTINCT room FROM appointments WHERE service = ?1 OR track = ?1';
    return this.#database.all<{ room: string }>(sql, id).map(({ room }) => room);
  }

  save({ id, roomId, choice, position, nextAt, weekly }: Appointment): void {
    this.#database.run(
      'REPLACE INTO appointments (id, room, service, track, position, next_at, weekly) VALUES (?, ?, ?, ?, ?, ?, ?)',
      ...[id, roomId, choice.service ?? null, choice.track ?? null],
      ...[position, nextAt, weekly ? JSON.stringify(weekly) : null],
    );
  }

  move(id: string, nextAt: number): void {
    this.#database.run('UPDATE appointments SET next_at = ? WHERE id = ?', nextAt, id);
  }

  /** Returns whether the room had it. */
  delete(roomId: string, id: string): boolean {
    return this.#database.run('DELETE FROM appointments WHERE room = ? AND id = ?', roomId, id) > 0;
  }
}
