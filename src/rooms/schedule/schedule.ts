import { randomBytes } from 'node:crypto';
import type { Cancel } from '../../base/clock.ts';
import { codeOf, EvensongError } from '../../base/errors.ts';
import type { Database } from '../../store/database.ts';
import { type Choice, choiceOf, isSameChoice } from '../choice.ts';
import { clockLead, type RoomContext } from '../context.ts';
import type { Room } from '../room.ts';
import type { SessionCommand } from '../session/session.ts';
import { nextOccurrence, type Weekly } from './weekly.ts';

const MAX_PER_ROOM = 50;
/** A session opens this long, plus the room's delay, before it sounds: waiting music fades out and pages load it. */
const OPENS_EARLY_SECONDS = 8;
const SOON_SECONDS = 60;
/** A question that no one has answered is dropped after this long. */
const ASK_FOR_SECONDS = 3600;
/** With daylight saving, and some to spare. */
const LONGEST_WEEK_SECONDS = 7 * 86_400 + 3 * 3600;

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

/** Starts sessions when they are due. It looks at the wall clock every second, so it follows a clock that is set. */
export class Schedule {
  readonly #database: Database;
  readonly #context: RoomContext;
  readonly #roomOf: (id: string) => Room;
  readonly #stop: Cancel;
  /** By room: what fell due while the host had something else on. */
  readonly #asking = new Map<string, Appointment>();
  /** By room: what its `next` was last worked out from. */
  #told = new Map<string, string>();
  /** By appointment: the last occurrence acted on, so that a database that cannot be written repeats none. */
  readonly #done = new Map<string, number>();

  constructor(database: Database, context: RoomContext, roomOf: (id: string) => Room) {
    this.#database = database;
    this.#context = context;
    this.#roomOf = roomOf;
    this.#stop = context.clock.every(1, () => {
      try {
        this.#tick();
        context.sessions.catchUp(clockLead(context));
      } catch (error) {
        // What a full disk refused has been logged once, and is tried again every second.
        if (codeOf(error) !== 'ENOSPC') context.log.error({ err: error }, 'could not follow the wall clock');
      }
    });
  }

  /** Soonest first. */
  list(roomId?: string): Appointment[] {
    const sql = 'SELECT * FROM appointments WHERE ?1 IS NULL OR room = ?1 ORDER BY next_at';
    return this.#database.all<Row>(sql, roomId ?? null).flatMap(fromRow);
  }

  add(roomId: string, choice: Choice, when: number | Weekly, position = 0): Appointment {
    this.#context.catalogue.describe(choice);
    if (this.list(roomId).length >= MAX_PER_ROOM) {
      throw new EvensongError('conflict', `A room can have ${MAX_PER_ROOM} scheduled sessions. Delete one first.`);
    }
    const now = this.#context.wallTime();
    const [nextAt, weekly] = typeof when === 'number' ? [when] : [nextOccurrence(when, now), when];
    if (nextAt < now) throw new EvensongError('invalid', 'That time is in the past. Choose one that is still to come.');
    const appointment = { id: randomBytes(8).toString('hex'), roomId, choice, position, nextAt, weekly };
    this.#database.run(
      'INSERT INTO appointments (id, room, service, track, position, next_at, weekly) VALUES (?, ?, ?, ?, ?, ?, ?)',
      appointment.id,
      roomId,
      choice.service ?? null,
      choice.track ?? null,
      position,
      nextAt,
      weekly ? JSON.stringify(weekly) : null,
    );
    return appointment;
  }

  delete(roomId: string, id: string): void {
    if (this.#database.run('DELETE FROM appointments WHERE room = ? AND id = ?', roomId, id) > 0) return;
    throw new EvensongError('not-found', `This room has no scheduled session "${id}".`);
  }

  /** The host's command, with `startAt` in wall time. A start that is far off leaves the room as it is until then. */
  play(room: Room, choice: Choice | undefined, command: SessionCommand): void {
    const { startAt, position } = command;
    const toSchedule = choice ?? room.session?.choice;
    if (toSchedule && startAt !== undefined && startAt > this.#context.wallTime() + SOON_SECONDS) {
      this.add(room.record.id, toSchedule, startAt, position);
      return;
    }
    room.play(choice, { ...command, startAt: startAt === undefined ? undefined : startAt + clockLead(this.#context) });
    const asked = this.asking(room.record.id);
    if (choice && asked && isSameChoice(choice, asked.choice)) this.stopAsking(room.record.id);
  }

  /** The session that is waiting for the host's word, if one is. */
  asking(roomId: string): Appointment | undefined {
    const appointment = this.#asking.get(roomId);
    return appointment && this.#context.wallTime() < appointment.nextAt + ASK_FOR_SECONDS ? appointment : undefined;
  }

  stopAsking(roomId: string): void {
    this.#asking.delete(roomId);
  }

  /** For a room that is being deleted; its appointments go with its row. */
  forget(roomId: string): void {
    this.#asking.delete(roomId);
    this.#told.delete(roomId);
  }

  close(): void {
    this.#stop();
  }

  #tick(): void {
    const coming = new Map<string, Appointment>();
    for (const appointment of this.list().map((each) => this.#broughtBack(each))) {
      const room = this.#roomOf(appointment.roomId);
      const opensAt = appointment.nextAt - OPENS_EARLY_SECONDS - room.record.delaySeconds;
      if (this.#context.wallTime() >= opensAt) this.#fallDue(room, appointment);
      else if (!coming.has(appointment.roomId)) coming.set(appointment.roomId, appointment);
    }
    this.#tell(coming);
  }

  /** A clock that was ahead, and has been put right, leaves a weekly session more than a week away. */
  #broughtBack(appointment: Appointment): Appointment {
    const { id, weekly } = appointment;
    const now = this.#context.wallTime();
    if (!weekly || appointment.nextAt - now < LONGEST_WEEK_SECONDS) return appointment;
    const nextAt = nextOccurrence(weekly, now);
    this.#database.run('UPDATE appointments SET next_at = ? WHERE id = ?', nextAt, id);
    return { ...appointment, nextAt };
  }

  #fallDue(room: Room, appointment: Appointment): void {
    const { id, choice, position, nextAt, weekly } = appointment;
    const { catalogue, log, wallTime } = this.#context;
    const isNew = this.#done.get(id) !== nextAt;
    this.#done.set(id, nextAt);
    try {
      // One that was missed while the server was down is joined late, unless it would be over by now.
      if (isNew && wallTime() - nextAt < catalogue.describe(choice).seconds - position) {
        if (room.busy) this.#asking.set(room.record.id, appointment);
        else this.play(room, choice, { position, startAt: nextAt });
      }
      const following = weekly && nextOccurrence(weekly, Math.max(nextAt, wallTime()));
      if (following) this.#database.run('UPDATE appointments SET next_at = ? WHERE id = ?', following, id);
      else this.#database.run('DELETE FROM appointments WHERE id = ?', id);
      this.#done.delete(id);
    } catch (error) {
      if (isNew) log.error({ room: room.record.id, err: error }, 'a scheduled session failed');
    }
  }

  #tell(coming: Map<string, Appointment>): void {
    const told = new Map<string, string>();
    for (const [roomId, { id, choice, nextAt }] of coming) {
      // Once a minute is soon enough for a new title, which takes planning the whole service to learn.
      const minute = Math.floor(this.#context.wallTime() / 60);
      told.set(roomId, [id, nextAt, minute, Math.round(clockLead(this.#context))].join());
      if (told.get(roomId) === this.#told.get(roomId)) continue;
      this.#roomOf(roomId).expect({ title: this.#context.catalogue.describe(choice).title, at: nextAt });
    }
    for (const roomId of this.#told.keys()) if (!told.has(roomId)) this.#roomOf(roomId).expect(undefined);
    this.#told = told;
  }
}
