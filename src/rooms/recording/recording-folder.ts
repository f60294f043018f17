import { createReadStream, mkdirSync, readdirSync } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Library } from '../../library/library.ts';
import { tidyTitle } from '../../library/tags.ts';
import type { Catalogue } from '../catalogue.ts';
import type { RoomStore } from '../room-store.ts';
import { type MarkedBroadcast, MarkWriter } from './mark-writer.ts';
import { readMarks } from './marks.ts';
import { Recording } from './recording.ts';
import type { RecordingStore } from './recording-store.ts';

const FILE_NAME = /^(\d+)\.([\w-]+)\.aac$/;

const marksPathOf = (soundPath: string): string => soundPath.replace(/aac$/, 'marks');

/** `2027-03-07 19:30`, as Sweden writes it, so that a library in order of title has a room's recordings by date. */
function sortableTime(wallTime: number, timeZone?: string): string {
  return new Date(wallTime * 1000).toLocaleString('sv', { timeZone }).slice(0, 16);
}

export interface RecordingFolderOptions {
  folder: string;
  library: Pick<Library, 'import'>;
  catalogue: Pick<Catalogue, 'wordsOf'>;
  store: RecordingStore;
  rooms: Pick<RoomStore, 'all'>;
  wallTime(): number;
  log: Log;
}

/**
 * Recordings on their way to the library. A file leaves the folder only once it is a track, so whatever a crash or a
 * full disk leaves there is taken up at the next start, or when the next recording ends.
 */
export class RecordingFolder {
  readonly #options: RecordingFolderOptions;
  readonly #open = new Set<string>();
  #keeping: Promise<void> = Promise.resolve();
  #closed = false;

  constructor(options: RecordingFolderOptions) {
    this.#options = options;
    mkdirSync(options.folder, { recursive: true });
    this.#keepFinished();
  }

  begin(roomId: string, broadcast: MarkedBroadcast): Recording {
    const { folder, catalogue, wallTime, log } = this.#options;
    const name = `${Math.round(wallTime() * 1000)}.${roomId}.aac`;
    this.#open.add(name);
    const path = join(folder, name);
    const wordsOf = catalogue.wordsOf.bind(catalogue);
    const onClosed = (): void => {
      this.#open.delete(name);
      this.#keepFinished();
    };
    return new Recording(path, onClosed, new MarkWriter({ path: marksPathOf(path), broadcast, wordsOf, log }));
  }

  /** Starts nothing more. An import that is under way ends with the library. */
  close(): void {
    this.#closed = true;
  }

  #keepFinished(): void {
    const { folder, log } = this.#options;
    const report = (err: unknown): void => {
      if (this.#closed || codeOf(err) === 'ENOENT') return;
      log.warn({ err, folder }, 'a recording could not be added to the library yet, and stays in its folder');
    };
    this.#keeping = this.#keeping
      .then(async () => {
        for (const name of readdirSync(folder)) if (!this.#open.has(name)) await this.#keep(name).catch(report);
      })
      .catch(report);
  }

  async #keep(name: string): Promise<void> {
    const { folder, library, store } = this.#options;
    const [, milliseconds, roomId] = FILE_NAME.exec(name) ?? [];
    const path = join(folder, name);
    if (!roomId) return;
    const { size } = await stat(path);
    if (this.#closed) return;
    if (size > 0) {
      const content = { [Symbol.asyncIterator]: () => createReadStream(path)[Symbol.asyncIterator]() };
      const recordedAt = Number(milliseconds) / 1000;
      const when = sortableTime(recordedAt).replace(':', '.');
      const origin = { room: roomId, recordedAt, title: this.#titleOf(roomId, recordedAt) };
      const marks = await readMarks(marksPathOf(path));
      const track = await library.import(`Recording ${when} (${roomId}).aac`, content, origin);
      if (marks.length > 0) store.saveMarks(track.id, marks);
    }
    // The sound goes last. After a crash before that, it is imported again, which gives the same track.
    await rm(marksPathOf(path), { force: true });
    await rm(path);
  }

  /** The room's name, and the day and time where its host is. Until a studio has said where, that is the server. */
  #titleOf(roomId: string, recordedAt: number): string | undefined {
    const { rooms, store } = this.#options;
    const room = rooms.all().find(({ id }) => id === roomId);
    if (!room) return undefined;
    return tidyTitle(`${room.name}, ${sortableTime(recordedAt, store.timeZoneOf(roomId))}`);
  }
}
