import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { EvensongError } from '../base/errors.ts';
import { PendingWork } from '../base/pending-work.ts';
import type { DataFolder } from '../store/folder.ts';
import type { BibleInfo } from './bible.ts';
import { BibleStore } from './bible-store.ts';
import { languageTagOf } from './import/language.ts';
import { BIBLE_LIMITS } from './import/limits.ts';
import { readBible } from './import/read-bible.ts';
import { saveBibleUpload } from './import/unpack.ts';
import { KJV, KJV_INFO } from './kjv.ts';
import type { Passage, PassageSource } from './passage.ts';
import { BookNames } from './references/book-names.ts';
import { findPassage } from './references/find-passage.ts';

export type { Passage, PassageSource } from './passage.ts';

/** In the data folder: the files that are arriving or being read. */
const UPLOADS = 'bible-uploads';

/** What the host says of a Bible, which counts for more than what its file says. */
interface Labels {
  name?: string;
  language?: string;
}

const noSuchBible = (id: string): EvensongError =>
  new EvensongError('not-found', `There is no Bible "${id}". Choose another, such as "kjv", or import it.`);

/**
 * The built-in Bible and the imported ones, which every host shares. Long work is done a little in each turn of the
 * event loop, which the mixer shares.
 */
export class Bibles implements PassageSource {
  readonly #store: BibleStore;
  readonly #uploads: string;
  readonly #names = new BookNames();
  readonly #closing = new AbortController();
  readonly #work = new PendingWork();
  #importingId: string | undefined;

  constructor(folder: DataFolder) {
    this.#store = new BibleStore(folder.database);
    this.#uploads = join(folder.path, UPLOADS);
    // A crash may have left an upload behind.
    rmSync(this.#uploads, { recursive: true, force: true });
  }

  list(): BibleInfo[] {
    return [KJV_INFO, ...this.#store.list()];
  }

  async passage(bibleId: string, reference: string): Promise<Passage> {
    const bible = bibleId === KJV.id ? KJV : this.#store.get(bibleId);
    if (!bible) throw noSuchBible(bibleId);
    return findPassage(bible, reference, this.#names);
  }

  /** Stores all of the file, or none of it. */
  async import(fileName: string, content: AsyncIterable<Uint8Array>, labels: Labels = {}): Promise<BibleInfo> {
    const id = randomUUID();
    const path = join(this.#uploads, id);
    await mkdir(this.#uploads, { recursive: true });
    try {
      await saveBibleUpload(content, path, this.#closing.signal);
      // The turn to import is taken after the upload, so that an upload which stalls keeps no one else out.
      this.#takeTurn(id);
      return await this.#finishBeforeClosing(this.#readAndStore(id, path, fileName, labels));
    } finally {
      if (this.#importingId === id) this.#importingId = undefined;
      await rm(path, { force: true });
    }
  }

  async delete(id: string): Promise<void> {
    if (id === KJV.id) throw new EvensongError('conflict', `The ${KJV.name} is built in, and cannot be deleted.`);
    if (!this.#store.delete(id)) throw noSuchBible(id);
    await this.#finishBeforeClosing(this.#deleteStrayBooks());
  }

  async close(): Promise<void> {
    this.#closing.abort(new EvensongError('unavailable', 'The server is stopping. Import the Bible again later.'));
    await this.#work.settled();
  }

  /** One file is read at a time, which bounds the memory. */
  #takeTurn(id: string): void {
    if (this.#importingId)
      throw new EvensongError('conflict', 'Another Bible is being imported. Try again in a minute.');
    if (this.#store.list().length >= BIBLE_LIMITS.bibles) {
      throw new EvensongError(
        'conflict',
        `There are ${BIBLE_LIMITS.bibles} imported Bibles. Ask the admin to delete one.`,
      );
    }
    this.#importingId = id;
  }

  /** Makes `close` wait for this. A failure is the caller's to report. */
  #finishBeforeClosing<Result>(work: Promise<Result>): Promise<Result> {
    this.#work.add(work.catch(() => {}));
    return work;
  }

  async #readAndStore(id: string, path: string, fileName: string, labels: Labels): Promise<BibleInfo> {
    const { signal } = this.#closing;
    const { books, ...found } = await readBible(path, fileName, signal);
    // An import that was cut short by a full disk or a crash may have left books that belong to no Bible.
    await this.#deleteStrayBooks();
    for (const book of books) {
      signal.throwIfAborted();
      this.#store.addBook(id, book.id, book.name, book.verses);
      await nextTurn();
    }
    const language = languageTagOf(labels.language ?? '') ?? found.language;
    const info = { ...found, id, name: labels.name ?? found.name, language };
    this.#store.add(info);
    return info;
  }

  async #deleteStrayBooks(): Promise<void> {
    while (!this.#closing.signal.aborted && this.#store.deleteStrayBook(this.#importingId)) await nextTurn();
  }
}

/** Passages of `kjv`, with no data folder. */
export function builtInBible(): PassageSource {
  const names = new BookNames();
  return {
    async passage(bibleId, reference) {
      if (bibleId === KJV.id) return findPassage(KJV, reference, names);
      const advice = 'Use "kjv", or give the passage as "text".';
      throw new EvensongError('not-found', `The Bible "${bibleId}" is not built in. ${advice}`);
    },
  };
}
