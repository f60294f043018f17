import type { Database } from '../../store/database.ts';
import { type Choice, choiceOf } from '../choice.ts';
import type { Weekly } from './weekly.ts';

/** Where and when an appointment is. Its instants are wall time. */
interface Timing {
  id: string;
  roomId: string;
  nextAt: number;
  /** Its first occurrence, which stays as `nextAt` moves on from week to week. */
  firstAt: number;
  weekly?: Weekly;
}

/** A session that starts by itself. */
interface SessionDetails {
  choice: Choice;
  position: number;
}

/** Word of a live broadcast. It starts nothing. */
interface AnnouncementDetails {
  choice?: undefined;
  title: string;
  /** How long it is in a calendar, and how long pages wait for a host who is late. */
  minutes: number;
}

/** What an appointment is for. */
export type AppointmentDetails = SessionDetails | AnnouncementDetails;

export type ScheduledSession = Timing & SessionDetails;
export type Announcement = Timing & AnnouncementDetails;
/** An entry in a room's schedule. */
export type Appointment = ScheduledSession | Announcement;

interface Row {
  id: string;
  room: string;
  service: string | null;
  track: string | null;
  position: number;
  next_at: number;
  weekly: string | null;
  first_at: number;
  title: string | null;
  minutes: number | null;
}

function fromRow(row: Row): Appointment[] {
  const choice = choiceOf(row);
  const weekly: Weekly | undefined = row.weekly ? JSON.parse(row.weekly) : undefined;
  const timing = { id: row.id, roomId: row.room, nextAt: row.next_at, firstAt: row.first_at, weekly };
  if (choice) return [{ ...timing, choice, position: row.position }];
  return row.title && row.minutes ? [{ ...timing, title: row.title, minutes: row.minutes }] : [];
}

/** The table `appointments`: the sessions and announced broadcasts to come. */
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

  /** The rooms that have this service or track on their schedule. */
  roomsUsing(id: string): string[] {
    const sql = 'SELECT DISTINCT room FROM appointments WHERE service = ?1 OR track = ?1';
    return this.#database.all<{ room: string }>(sql, id).map(({ room }) => room);
  }

  save(appointment: Appointment): void {
    const { id, roomId, choice, nextAt, firstAt, weekly } = appointment;
    this.#database.run(
      `REPLACE INTO appointments (id, room, next_at, first_at, weekly, service, track, position, title, minutes)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[id, roomId, nextAt, firstAt, weekly ? JSON.stringify(weekly) : null],
      ...[choice?.service ?? null, choice?.track ?? null],
      ...(choice ? [appointment.position, null, null] : [0, appointment.title, appointment.minutes]),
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
