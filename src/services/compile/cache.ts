import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { readFile, rm, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '../../base/errors.ts';
import { PendingWork } from '../../base/pending-work.ts';
import { flush } from '../../store/files.ts';

/** The default limit: about 70 hours of fragments. */
export const CACHE_BYTES = 4e9;

const KEY = /^[0-9a-f]{32}$/;

/**
 * Files that can be made again, in one folder for each key. Over the size limit, the folders that were used longest
 * ago are deleted, except those that are pinned. One process owns a cache.
 */
export class Cache {
  readonly #folder: string;
  readonly #scratch: string;
  readonly #maxBytes: number;
  /** The size of each file by key and name. The most recently used key is last. */
  readonly #sizes = new Map<string, Map<string, number>>();
  readonly #pins = new Map<string, number>();
  readonly #chores = new PendingWork();
  #bytes = 0;

  constructor(folder: string, maxBytes: number) {
    this.#folder = folder;
    this.#scratch = join(folder, '.unfinished');
    this.#maxBytes = maxBytes;
    rmSync(this.#scratch, { recursive: true, force: true });
    mkdirSync(this.#scratch, { recursive: true });
    const found = readdirSync(folder)
      .filter((key) => KEY.test(key))
      .map((key) => ({ key, used: statSync(join(folder, key)).mtimeMs }));
    for (const { key } of found.sort((a, b) => a.used - b.used)) {
      for (const name of readdirSync(join(folder, key))) this.#note(key, name, statSync(this.pathOf(key, name)).size);
    }
  }

  has(key: string, name: string): boolean {
    return this.#sizes.get(key)?.has(name) ?? false;
  }

  pathOf(key: string, name: string): string {
    return join(this.#folder, key, name);
  }

  /** Undefined if the file is not in the cache, or has vanished from the disk. */
  async read(key: string, name: string): Promise<Buffer | undefined> {
    if (!this.has(key, name)) return undefined;
    this.#touch(key);
    return readFile(this.pathOf(key, name)).catch((error) => {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    });
  }

  /** `write` makes the file elsewhere. It enters the cache only once it is whole and on the disk. */
  async add(key: string, name: string, write: (path: string) => Promise<void>): Promise<void> {
    const draft = join(this.#scratch, `${randomUUID()}-${name}`);
    try {
      mkdirSync(this.#scratch, { recursive: true });
      await write(draft);
      await flush(draft);
      mkdirSync(join(this.#folder, key), { recursive: true });
      renameSync(draft, this.pathOf(key, name));
    } catch (error) {
      await rm(draft, { force: true });
      throw error;
    }
    this.#note(key, name, statSync(this.pathOf(key, name)).size);
    this.#shrink();
  }

  /** For a file that was found to be missing or damaged. */
  forget(key: string, name: string): void {
    this.#bytes -= this.#sizes.get(key)?.get(name) ?? 0;
    this.#sizes.get(key)?.delete(name);
  }

  /** Keeps a key's files, whatever the limit, until `unpin` has been called as many times. */
  pin(key: string): void {
    this.#pins.set(key, (this.#pins.get(key) ?? 0) + 1);
    // The folder's time carries the order of use across a restart.
    if (this.#sizes.has(key)) this.#inBackground(utimes(join(this.#folder, key), new Date(), new Date()));
  }

  unpin(key: string): void {
    const pins = (this.#pins.get(key) ?? 0) - 1;
    if (pins > 0) this.#pins.set(key, pins);
    else this.#pins.delete(key);
    this.#touch(key);
    this.#shrink();
  }

  async close(): Promise<void> {
    await this.#chores.settled();
  }

  #note(key: string, name: string, bytes: number): void {
    this.forget(key, name);
    this.#sizes.set(key, (this.#sizes.get(key) ?? new Map()).set(name, bytes));
    this.#bytes += bytes;
  }

  #touch(key: string): void {
    const sizes = this.#sizes.get(key);
    if (sizes && this.#sizes.delete(key)) this.#sizes.set(key, sizes);
  }

  #shrink(): void {
    for (const [key, sizes] of this.#sizes) {
      if (this.#bytes <= this.#maxBytes) return;
      if (this.#pins.has(key)) continue;
      for (const bytes of sizes.values()) this.#bytes -= bytes;
      this.#sizes.delete(key);
      this.#inBackground(this.#remove(key));
    }
  }

  /** Moves the folder away at once, so that new files under its key are safe from the slow removal. */
  async #remove(key: string): Promise<void> {
    const doomed = join(this.#scratch, randomUUID());
    renameSync(join(this.#folder, key), doomed);
    await rm(doomed, { recursive: true });
  }

  /** Failures are ignored. They do no harm, since the next start reads the folder afresh. */
  #inBackground(work: Promise<void>): void {
    this.#chores.add(work.catch(() => {}));
  }
}
