import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Broadcast } from '../../rooms/broadcast/broadcast.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { Circle } from './circle.ts';

/** The rooms whose hosts are taking raised hands. Nothing is stored: a circle ends with its broadcast. */
export class Circles {
  readonly #clock: Clock;
  readonly #open = new Map<Room, { circle: Circle; broadcast: Broadcast }>();
  readonly #stopWatching: Cancel;

  constructor({ rooms, clock }: { rooms: Rooms; clock: Clock }) {
    this.#clock = clock;
    this.#stopWatching = rooms.watch((room) => {
      const isOver = rooms.find(room.record.id) !== room || room.broadcast !== this.#open.get(room)?.broadcast;
      if (isOver) this.#forget(room);
    });
  }

  find(room: Room): Circle | undefined {
    return this.#open.get(room)?.circle;
  }

  get(room: Room): Circle {
    const circle = this.find(room);
    if (!circle) throw new EvensongError('conflict', 'The host is not taking raised hands just now.');
    return circle;
  }

  open(room: Room): void {
    const { broadcast } = room;
    if (!broadcast?.hosted)
      throw new EvensongError('conflict', 'Hands can be raised only in a broadcast. Go live first.');
    if (this.#open.has(room)) return;
    const circle = new Circle(broadcast.guests, this.#clock);
    this.#open.set(room, { circle, broadcast });
    room.showOnPages({ circle: { id: circle.id } });
  }

  /** Lowers every hand, and ends every turn. Guests who came by the guest link stay. */
  shut(room: Room): void {
    const circle = this.find(room);
    for (const { id } of circle?.list() ?? []) circle?.dismiss(id);
    this.#forget(room);
  }

  close(): void {
    this.#stopWatching();
    for (const { circle } of this.#open.values()) circle.close();
    this.#open.clear();
  }

  #forget(room: Room): void {
    const circle = this.find(room);
    if (!circle) return;
    this.#open.delete(room);
    circle.close();
    room.showOnPages({ circle: undefined });
  }
}
