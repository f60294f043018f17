import { EvensongError } from '../../base/errors.ts';
import type { AttendanceRecord, PeopleByDevice } from './attendance-store.ts';

/** Anyone who may listen can make up devices, so no more are believed than could well have come and gone. */
const DEVICES_PER_LISTENER = 20;
const MAX_DEVICES = 200_000;
/** While nothing else changes, the length of a service is saved this often. A crash makes it that much too short. */
const SAVE_LENGTH_SECONDS = 60;

/** The running count of one service. */
export class Tally {
  readonly record: AttendanceRecord;
  readonly unsaved: PeopleByDevice = new Map();
  readonly #people: PeopleByDevice;
  #saved: AttendanceRecord;

  constructor(record: AttendanceRecord, people: PeopleByDevice = new Map()) {
    this.record = record;
    this.#people = people;
    this.#saved = { ...record };
  }

  /** A service that no one listened to, such as a sound check, is never saved. */
  get needsSaving(): boolean {
    const { mostAtOnce, isOver, endedAt } = this.record;
    const saved = this.#saved;
    const hasChanged = this.unsaved.size > 0 || mostAtOnce !== saved.mostAtOnce || isOver !== saved.isOver;
    return mostAtOnce > 0 && (hasChanged || endedAt - saved.endedAt >= SAVE_LENGTH_SECONDS);
  }

  /** The service is still on at the wall time `now`, with this many listeners. */
  observe(listeners: number, now: number): void {
    this.record.mostAtOnce = Math.max(this.record.mostAtOnce, listeners);
    this.record.endedAt = Math.max(this.record.endedAt, now);
  }

  /** A device counts once, with the number of people that it gave last. */
  count(device: string, people: number): void {
    const before = this.#people.get(device);
    if (before === people) return;
    const limit = Math.min(MAX_DEVICES, this.record.mostAtOnce * DEVICES_PER_LISTENER);
    if (before === undefined && this.#people.size >= limit) {
      const message = 'More devices have been counted than this service had listeners for. Listen on its page first.';
      throw new EvensongError('too-many', message);
    }
    this.#people.set(device, people);
    this.unsaved.set(device, people);
    this.record.devices = this.#people.size;
    this.record.people += people - (before ?? 0);
  }

  markSaved(): void {
    this.unsaved.clear();
    this.#saved = { ...this.record };
  }
}
