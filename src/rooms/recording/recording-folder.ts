import { createReadStream, mkdirSync, readdirSync } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Library } from '../../library/library.ts';
import { Recording } from './recording.ts';

const FILE_NAME = /^(\d+)\.([\w-]+)\.aac$/;

export interface RecordingFolderOptions {
  folder: string;
  library: Pick<Library, 'import'>;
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

  begin(roomId: string): Recording {
    const { folder, wallTime } = this.#options;
    const name = `${Math.round(wallTime() * 1000)}.${roomId}.aac`;
    this.#open.add(name);
    return new Recording(join(folder, name), () => {
      this.#open.delete(name);
      this.#keepFinished();
    });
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
    const { folder, library } = this.#options;
    const [, milliseconds, roomId] = FILE_NAME.exec(name) ?? [];
    const path = join(folder, name);
    if (!roomId) return;
    const { size } = await stat(path);
    if (this.#closed) return;
    if (size > 0) {
      // Sweden writes dates as ISO does, and this keeps them in the server's own zone.
      const when = new Date(Number(milliseconds)).toLocaleString('sv').slice(0, 16).replace(':', '.');
      const content = { [Symbol.asyncIterator]: () => createReadStream(path)[Symbol.asyncIterator]() };
      const origin = { room: roomId, recordedAt: Number(milliseconds) / 1000 };
      await library.import(`Recording ${when} (${roomId}).aac`, content, origin);
    }
    await rm(path);
  }
}
