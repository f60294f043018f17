import { createHash, randomUUID } from 'node:crypto';
import { closeSync, createWriteStream, fsyncSync, mkdirSync, openSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { open, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { finished, pipeline } from 'node:stream/promises';
import { codeOf } from '../base/errors.ts';

const HASH = /^[0-9a-f]{64}$/;
/** Another process may be receiving a file, so only what has lain untouched this long counts as abandoned. */
const ABANDONED_MILLISECONDS = 24 * 3600 * 1000;

/** A file that has arrived whole, and is not yet in the store. */
export interface ReceivedFile {
  path: string;
  hash: string;
  bytes: number;
}

/** Waits until a file's bytes would survive a power cut. */
export async function flush(path: string): Promise<void> {
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}

/** Waits until the names in a folder would survive a power cut. Windows has no way to do that. */
export function flushFolder(path: string): void {
  if (process.platform === 'win32') return;
  const folder = openSync(path, 'r');
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}

/** Files named by the SHA-256 of their bytes. A file is there whole or not at all. Processes can share a store. */
export class FileStore {
  readonly #folder: string;
  readonly #incoming: string;

  constructor(folder: string) {
    this.#folder = folder;
    this.#incoming = join(folder, 'incoming');
    mkdirSync(this.#incoming, { recursive: true });
  }

  pathOf(hash: string): string {
    return join(this.#folder, hash);
  }

  /** A new place for a temporary file. */
  draftPath(): string {
    return join(this.#incoming, randomUUID());
  }

  /** Writes `content` to a temporary file. The caller ends with `discard`, whether or not it has kept the file. */
  async receive(
    content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
    signal?: AbortSignal,
  ): Promise<ReceivedFile> {
    const path = this.draftPath();
    const hash = createHash('sha256');
    let bytes = 0;
    async function* hashed(): AsyncGenerator<Uint8Array> {
      for await (const piece of content) {
        hash.update(piece);
        bytes += piece.length;
        yield piece;
      }
    }
    try {
      const file = createWriteStream(path, { fd: openSync(path, 'wx'), signal });
      // `finished` rejects as soon as the file fails. The pipeline alone would wait for the source, which may be a
      // stalled client.
      await Promise.all([pipeline(hashed, file), finished(file)]);
      await flush(path);
    } catch (error) {
      await rm(path, { force: true });
      signal?.throwIfAborted();
      throw error;
    }
    return { path, hash: hash.digest('hex'), bytes };
  }

  /** Synchronous, like `remove`, so that it can share a database transaction with the row that names the file. */
  keep({ path, hash }: ReceivedFile): void {
    renameSync(path, this.pathOf(hash));
    flushFolder(this.#folder);
  }

  /**
   * Stores a file as it is now, and gives its hash. Gives nothing if it is not there, or has not the `hash` expected.
   */
  async copy(
    path: string,
    { hash, signal }: { hash?: string; signal?: AbortSignal } = {},
  ): Promise<string | undefined> {
    const source = await open(path).catch((error) => {
      if (codeOf(error) !== 'ENOENT') throw error;
    });
    if (!source) return undefined;
    const file = await this.receive(source.createReadStream(), signal).finally(() => source.close());
    try {
      if (hash && file.hash !== hash) return undefined;
      this.keep(file);
      return file.hash;
    } finally {
      await this.discard(file);
    }
  }

  discard({ path }: ReceivedFile): Promise<void> {
    return rm(path, { force: true });
  }

  remove(hash: string): void {
    rmSync(this.pathOf(hash), { force: true });
  }

  keepOnly(hashes: ReadonlySet<string>): void {
    for (const name of readdirSync(this.#folder)) if (HASH.test(name) && !hashes.has(name)) this.remove(name);
  }

  /** Deletes what a crash left half received. */
  async sweep(): Promise<void> {
    for (const name of await readdir(this.#incoming)) {
      const path = join(this.#incoming, name);
      const touched = (await stat(path).catch(() => undefined))?.mtimeMs ?? Date.now();
      if (Date.now() - touched > ABANDONED_MILLISECONDS) await rm(path, { force: true });
    }
  }
}
