import { EvensongError } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import { type Choice, isSameChoice } from '../choice.ts';
import { clockLead, type RoomContext } from '../context.ts';
import type { Room } from '../room.ts';
import type { SessionCommand } from '../session/session.ts';
import type {
  Announcement,
  Appointment,
  AppointmentDetails,
  AppointmentStore,
  ScheduledSession,
} from './appointment-store.ts';
import { nextOccurrence, type Weekly } from './weekly.ts';

const MAX_PER_ROOM = 50;

/** A start that is further off than this goes on the schedule, and leaves the room as it is until then. */
const SOON_SECONDS = 60;
/** If the host does not answer whether to start a session that is due, the question is dropped after this long. */
const ASK_FOR_SECONDS = 3600;

function isSameEvent(a: AppointmentDetails, b: AppointmentDetails): boolean {
  if (a.choice && b.choice) return isSameChoice(a.choice, b.choice);
  return !a.choice && !b.choice && a.title === b.title;
}

function isSameWeekly(other: Appointment, details: AppointmentDetails, { day, time, timeZone }: Weekly): boolean {
  const { weekly } = other;
  const isSameTime =
    weekly?.day === day && weekly.time === time && weekly.timeZone.toLowerCase() === timeZone.toLowerCase();
  return isSameTime && isSameEvent(other, details);
}

/**
 * The sessions that hosts have scheduled and the broadcasts that they have announced, and the commands by which they
 * start a session now. `Scheduler` acts on them.
 */
export class Schedule {
  readonly #store: AppointmentStore;
  readonly #context: RoomContext;
  /** By room: what fell due while the host had something else on. */
  readonly #asking = new Map<string, ScheduledSession>();

  constructor(store: AppointmentStore, context: RoomContext) {
    this.#store = store;
    this.#context = context;
  }

  /** Soonest first. */
  list(roomId?: string): Appointment[] {
    return this.#store.list(roomId);
  }

  /** The room's soonest of each kind. An announcement may be overdue, while the host is awaited. */
  next(roomId: string): { session?: ScheduledSession; announcement?: Announcement } {
    const all = this.list(roomId);
    return {
      session: all.find((each): each is ScheduledSession => each.choice !== undefined),
      announcement: all.find((each): each is Announcement => each.choice === undefined),
    };
  }

  /** The rooms that have this service or track to come, or waiting for the host's word. */
  roomsUsing(id: string): string[] {
    const isDueIn = (roomId: string): boolean => Object.values(this.asking(roomId)?.choice ?? {}).includes(id);
    return [...this.#store.roomsUsing(id), ...[...this.#asking.keys()].filter(isDueIn)];
  }

  /** A weekly entry that is there already is not added twice. It may be made to begin sooner. */
  add(roomId: string, details: AppointmentDetails, when: number | Weekly): Appointment {
    // This throws for what cannot be played, while the host is there to be told.
    if (details.choice) this.#context.catalogue.describe(details.choice);
    const others = this.list(roomId);
    const twin = typeof when === 'number' ? undefined : others.find((other) => isSameWeekly(other, details, when));
    if (!twin && others.length >= MAX_PER_ROOM) {
      throw new EvensongError(
        'conflict',
        `A room can have ${MAX_PER_ROOM} scheduled sessions and broadcasts. Delete one first.`,
      );
    }
    const now = this.#context.wallTime();
    const [nextAt, weekly] = typeof when === 'number' ? [when] : [nextOccurrence(when, now), when];
    if (nextAt < now) throw new EvensongError('invalid', 'That time is in the past. Choose one that is still to come.');
    if (twin && nextAt > twin.nextAt) {
      const advice = 'To have it begin later, remove it and add it again.';
      throw new EvensongError(
        'conflict',
        `This is on the schedule every week already, from an earlier date. ${advice}`,
      );
    }
    const id = twin?.id ?? newId();
    const appointment = { ...details, id, roomId, nextAt, firstAt: Math.min(nextAt, twin?.firstAt ?? nextAt), weekly };
    this.#store.save(appointment);
    return appointment;
  }

  delete(roomId: string, id: string): void {
    if (this.#store.delete(roomId, id)) return;
    throw new EvensongError('not-found', `This room has no scheduled session "${id}".`);
  }

  /** The host's command, with `startAt` in wall time. A start that is far off leaves the room as it is until then. */
  play(room: Room, choice: Choice | undefined, command: SessionCommand): void {
    const { startAt, position } = command;
    const toSchedule = choice ?? room.session?.choice;
    if (toSchedule && startAt !== undefined && startAt > this.#context.wallTime() + SOON_SECONDS) {
      this.add(room.record.id, { choice: toSchedule, position: position ?? 0 }, startAt);
      return;
    }
    room.play(choice, { ...command, startAt: startAt === undefined ? undefined : startAt + clockLead(this.#context) });
    const asked = this.asking(room.record.id);
    if (choice && asked && isSameChoice(choice, asked.choice)) this.stopAsking(room.record.id);
  }

  /** The session that fell due while the room was busy, and that the host has yet to start or decline. */
  asking(roomId: string): ScheduledSession | undefined {
    const appointment = this.#asking.get(roomId);
    const isRecent = appointment && this.#context.wallTime() < appointment.nextAt + ASK_FOR_SECONDS;
    return isRecent && this.#context.catalogue.has(appointment.choice) ? appointment : undefined;
  }

  /** Has the studio ask the host whether to start this, as the room is busy. */
  ask(appointment: ScheduledSession): void {
    this.#asking.set(appointment.roomId, appointment);
  }

  stopAsking(roomId: string): void {
    this.#asking.delete(roomId);
  }
}
