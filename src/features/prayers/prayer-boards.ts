import type { Cancel } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { PrayerBoard } from './prayer-board.ts';

/** The id of the session or hosted broadcast that is on. Waiting music is no service. */
const serviceIdOf = (room: Room): string | undefined =>
  room.busy ? (room.session?.id ?? room.broadcast?.stream.id) : undefined;

/** Gives a room a board once its host shows a request, drops it when that service ends, and keeps the pages told. */
export class PrayerBoards {
  readonly #boards = new Map<string, PrayerBoard>();
  readonly #stopWatching: Cancel;

  constructor(rooms: Pick<Rooms, 'list' | 'watch'>) {
    for (const room of rooms.list()) this.#follow(room);
    this.#stopWatching = rooms.watch((room) => this.#follow(room));
  }

  find(roomId: string): PrayerBoard | undefined {
    return this.#boards.get(roomId);
  }

  /** The board of the service that is on, which is made if need be. */
  open(room: Room): PrayerBoard {
    const serviceId = serviceIdOf(room);
    if (!serviceId) {
      throw new EvensongError(
        'conflict',
        'Requests are shown only during a service. Go live or start a session first.',
      );
    }
    const board =
      this.find(room.record.id) ??
      new PrayerBoard(serviceId, {
        whenHeard: (action) => room.slides?.whenHeard(action),
        onChange: () => this.#tellPages(room),
      });
    this.#boards.set(room.record.id, board);
    return board;
  }

  close(): void {
    this.#stopWatching();
  }

  #follow(room: Room): void {
    const { id, prayers } = room.record;
    const board = this.find(id);
    const serviceId = prayers === 'on' ? serviceIdOf(room) : undefined;
    if (board && serviceId !== board.during.at(-1)) {
      // "Pause and speak" turns a session into a broadcast that has it cued, and the service goes on.
      const goesOn = serviceId && board.during.some((earlier) => room.broadcast?.cues.find(earlier));
      if (goesOn) board.during.push(serviceId);
      else this.#boards.delete(id);
    }
    this.#tellPages(room);
  }

  #tellPages(room: Room): void {
    const board = this.find(room.record.id);
    room.hub.praying = board && (() => board.counts());
    room.showOnPages({ prayers: room.record.prayers === 'on' ? { shown: board?.view() } : undefined });
  }
}
