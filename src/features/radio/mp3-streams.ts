import type { Writable } from 'node:stream';
import type { Cancel } from '../../base/clock.ts';
import { PendingWork } from '../../base/pending-work.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { Mp3StreamOptions } from './mp3-stream.ts';
import { Mp3Stream } from './mp3-stream.ts';

export interface Mp3StreamsOptions extends Omit<Mp3StreamOptions, 'onOver'> {
  rooms: Pick<Rooms, 'watch' | 'find'>;
}

/** The MP3 stream of each room that has someone listening to one. Any other room runs no encoder for it. */
export class Mp3Streams {
  readonly #options: Mp3StreamsOptions;
  readonly #streams = new Map<string, Mp3Stream>();
  readonly #stopWatching: Cancel;
  readonly #closing = new PendingWork();

  constructor(options: Mp3StreamsOptions) {
    this.#options = options;
    this.#stopWatching = options.rooms.watch(({ record: { id } }) => {
      if (!options.rooms.find(id)) this.#closeStream(id);
    });
  }

  /** Writes the room's broadcast to `listener` as MP3, until one of them closes. */
  play(room: Room, listener: Writable, withTitles: boolean): void {
    const { id } = room.record;
    const log = this.#options.log.child({ room: id });
    const onOver = (): void => this.#closeStream(id);
    const stream = this.#streams.get(id) ?? new Mp3Stream(room, { ...this.#options, log, onOver });
    this.#streams.set(id, stream);
    stream.listeners.add(listener, withTitles);
  }

  listenersOf(roomId: string): number {
    return this.#streams.get(roomId)?.listeners.size ?? 0;
  }

  async close(): Promise<void> {
    this.#stopWatching();
    for (const id of this.#streams.keys()) this.#closeStream(id);
    await this.#closing.settled();
  }

  #closeStream(roomId: string): void {
    const closed = this.#streams.get(roomId)?.close();
    this.#streams.delete(roomId);
    this.#closing.add(closed);
  }
}
