import type { Writable } from 'node:stream';
import type { Cancel } from '../../base/clock.ts';
import { PendingWork } from '../../base/pending-work.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { Restreams, type RestreamsOptions } from '../restream/restreams.ts';
import { Mp3Stream } from './mp3-stream.ts';

export interface OutputsOptions extends RestreamsOptions {
  rooms: Pick<Rooms, 'watch' | 'find'>;
}

export interface OutputsReport {
  mp3Listeners: number;
  restreams: { name: string; state: string }[];
}

/** The ways out of a broadcast that take a process: MP3 and restreams. Neither runs anything while it is unused. */
export class Outputs {
  readonly restreams: Restreams;
  readonly #options: OutputsOptions;
  readonly #mp3Streams = new Map<string, Mp3Stream>();
  readonly #stopWatching: Cancel;
  readonly #closing = new PendingWork();

  constructor(options: OutputsOptions) {
    this.#options = options;
    this.restreams = new Restreams(options);
    this.#stopWatching = options.rooms.watch((room) => {
      const { id } = room.record;
      if (options.rooms.find(id)) return this.restreams.review(room);
      this.restreams.forget(id);
      this.#closeStation(id);
    });
  }

  /** Writes the room's broadcast to `listener` as MP3, until one of them closes. */
  playMp3(room: Room, listener: Writable, withTitles: boolean): void {
    const { id } = room.record;
    const log = this.#options.log.child({ room: id });
    const onOver = (): void => this.#closeStation(id);
    const mp3Stream = this.#mp3Streams.get(id) ?? new Mp3Stream(room, { ...this.#options, log, onOver });
    this.#mp3Streams.set(id, mp3Stream);
    mp3Stream.listeners.add(listener, withTitles);
  }

  report(roomId: string): OutputsReport {
    return {
      mp3Listeners: this.#mp3Streams.get(roomId)?.listeners.size ?? 0,
      restreams: this.restreams.of(roomId).map(({ destination: { name }, state }) => ({ name, state })),
    };
  }

  async close(): Promise<void> {
    this.#stopWatching();
    for (const id of this.#mp3Streams.keys()) this.#closeStation(id);
    await Promise.all([this.#closing.settled(), this.restreams.close()]);
  }

  #closeStation(roomId: string): void {
    const closed = this.#mp3Streams.get(roomId)?.close();
    this.#mp3Streams.delete(roomId);
    this.#closing.add(closed);
  }
}
