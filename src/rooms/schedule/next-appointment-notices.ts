import type { RoomContext } from '../context.ts';
import { clockLead } from '../context.ts';
import type { Room } from '../room.ts';
import type { Appointment } from './appointment-store.ts';

/** Tells each room what comes next on its schedule, for its pages to show, and only when that has changed. */
export class NextAppointmentNotices {
  readonly #context: RoomContext;
  readonly #roomOf: (id: string) => Room;
  /** By room: the inputs of its last notice, joined into one string, so that a change in any is seen. */
  #told = new Map<string, string>();

  constructor(context: RoomContext, roomOf: (id: string) => Room) {
    this.#context = context;
    this.#roomOf = roomOf;
  }

  /** `coming` has the next appointment of each room that has one. */
  update(coming: ReadonlyMap<string, Appointment>): void {
    const told = new Map<string, string>();
    for (const [roomId, appointment] of coming) {
      const { id, choice, nextAt } = appointment;
      // Once a minute is soon enough to notice a new title.
      const minute = Math.floor(this.#context.wallTime() / 60);
      told.set(roomId, [id, nextAt, minute, Math.round(clockLead(this.#context))].join());
      if (told.get(roomId) === this.#told.get(roomId)) continue;
      const title = choice ? this.#context.catalogue.titleOf(choice) : appointment.title;
      this.#roomOf(roomId).setNextAppointment({ title, at: nextAt });
    }
    for (const roomId of this.#told.keys()) if (!told.has(roomId)) this.#roomOf(roomId).setNextAppointment(undefined);
    this.#told = told;
  }

  forget(roomId: string): void {
    this.#told.delete(roomId);
  }
}
