import type { Cancel } from '../../base/clock.ts';
import { codeOf } from '../../base/errors.ts';
import { unlessDiskFull } from '../../store/disk.ts';
import type { RoomContext } from '../context.ts';
import { clockLead } from '../context.ts';
import type { Room } from '../room.ts';
import type { Announcement, Appointment, AppointmentStore, ScheduledSession } from './appointment-store.ts';
import { NextAppointmentNotices } from './next-appointment-notices.ts';
import type { Schedule } from './schedule.ts';
import { nextOccurrence } from './weekly.ts';

/** A session opens this long, plus the room's delay, before it sounds: waiting music fades out and pages load it. */
const OPENS_EARLY_SECONDS = 8;
/** A week, plus an hour for a change of daylight saving, and some to spare. */
const LONGEST_WEEK_SECONDS = 7 * 86_400 + 3 * 3600;

const DAY_SECONDS = 86_400;
/** No service is longer, so an occurrence that began before this is over. */
const LONGEST_SESSION_SECONDS = DAY_SECONDS;

interface Needs {
  store: AppointmentStore;
  schedule: Schedule;
  context: RoomContext;
  roomOf(id: string): Room;
}

/**
 * Starts sessions when they are due, and retires announcements. It looks at the wall clock every second, so it follows
 * a clock that is set.
 */
export class Scheduler {
  readonly #needs: Needs;
  readonly #notices: NextAppointmentNotices;
  readonly #stop: Cancel;
  /** By appointment: the last occurrence acted on, so that a database that cannot be written repeats none. */
  readonly #done = new Map<string, number>();

  constructor(needs: Needs) {
    const { context, roomOf } = needs;
    this.#needs = needs;
    this.#notices = new NextAppointmentNotices(context, roomOf);
    this.#stop = context.clock.every(1, () => {
      try {
        this.#tick();
        context.sessions.catchUp(clockLead(context));
      } catch (error) {
        // A full disk is not logged here: the write that it refused was logged once, and is tried again every second.
        if (codeOf(error) !== 'ENOSPC') context.log.error({ err: error }, 'could not follow the wall clock');
      }
    });
  }

  /** For a room that is being deleted; its appointments go with its row. */
  forget(roomId: string): void {
    this.#needs.schedule.stopAsking(roomId);
    this.#notices.forget(roomId);
  }

  close(): void {
    this.#stop();
  }

  #tick(): void {
    const { store, roomOf } = this.#needs;
    const coming = new Map<string, Appointment>();
    for (const appointment of store.list().map((each) => this.#currentOccurrence(each))) {
      const room = roomOf(appointment.roomId);
      const isComing = appointment.choice
        ? this.#followSession(room, appointment)
        : this.#followAnnouncement(room, appointment);
      if (isComing && !coming.has(appointment.roomId)) coming.set(appointment.roomId, appointment);
    }
    this.#notices.update(coming);
  }

  /** Returns whether pages should name it as coming. */
  #followSession(room: Room, session: ScheduledSession): boolean {
    const opensAt = session.nextAt - OPENS_EARLY_SECONDS - room.record.delaySeconds;
    if (this.#needs.context.wallTime() < opensAt) return true;
    this.#fallDue(room, session);
    return false;
  }

  /**
   * An announcement stands until the host is on at or after its time, so a sound check beforehand does not use it up,
   * or until it would be over. Returns whether pages should name it as coming, which they do not during a service.
   */
  #followAnnouncement(room: Room, announcement: Announcement): boolean {
    const { id, nextAt, minutes } = announcement;
    const lateSeconds = this.#needs.context.wallTime() - nextAt;
    const isSpent = lateSeconds >= (room.busy ? 0 : minutes * 60) || this.#done.get(id) === nextAt;
    if (!isSpent) return !room.busy;
    this.#done.set(id, nextAt);
    unlessDiskFull(() => this.#moveOn(announcement));
    return false;
  }

  /** To next week, or off the schedule. */
  #moveOn({ id, roomId, nextAt, weekly }: Appointment): void {
    const { store, context } = this.#needs;
    if (weekly) store.move(id, nextOccurrence(weekly, Math.max(nextAt, context.wallTime())));
    else store.delete(roomId, id);
    this.#done.delete(id);
  }

  /**
   * Brings a weekly entry to the occurrence that matters now. A server that was off for weeks has an old one saved,
   * and a clock that was ahead and has been put right leaves one that is too far off.
   */
  #currentOccurrence(appointment: Appointment): Appointment {
    const { id, weekly, nextAt: saved } = appointment;
    const now = this.#needs.context.wallTime();
    if (!weekly || (saved > now - LONGEST_SESSION_SECONDS && saved < now + LONGEST_WEEK_SECONDS)) return appointment;
    // One that is yet to begin is rightly far off.
    if (weekly.from && saved > now && saved < Date.parse(weekly.from) / 1000 + LONGEST_WEEK_SECONDS + DAY_SECONDS)
      return appointment;
    const nextAt = nextOccurrence(weekly, saved > now ? now : now - LONGEST_SESSION_SECONDS);
    unlessDiskFull(() => this.#needs.store.move(id, nextAt));
    return { ...appointment, nextAt };
  }

  #fallDue(room: Room, appointment: ScheduledSession): void {
    const { id, roomId, choice, position, nextAt } = appointment;
    const { schedule, context } = this.#needs;
    const { catalogue, log, wallTime } = context;
    const isNew = this.#done.get(id) !== nextAt;
    this.#done.set(id, nextAt);
    try {
      // One that was missed while the server was down is joined late, unless it would be over by now.
      if (isNew && wallTime() - nextAt < catalogue.describe(choice).seconds - position) {
        // A studio that someone forgot to close must not keep the session from starting.
        if (room.busy && !room.broadcast?.presence.isUnattended) schedule.ask(appointment);
        else schedule.play(room, choice, { position, startAt: nextAt });
      }
      this.#moveOn(appointment);
    } catch (error) {
      if (isNew) log.error({ room: roomId, err: error }, 'a scheduled session failed');
    }
  }
}
