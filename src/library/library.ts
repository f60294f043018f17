import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { createReadStream } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import pLimit from 'p-limit';
import type { PcmStream } from '../audio/pcm.ts';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { decodeFile } from '../ffmpeg/decode.ts';
import type { Ffmpeg, StartOptions } from '../ffmpeg/process.ts';
import { DOWNLOAD_RULES, type DownloadRules, download, fileNameOf, parseUrl } from '../net/download.ts';
import { checkSize, limitSize } from '../net/size-limit.ts';
import type { Database } from '../store/database.ts';
import { FileStore, type ReceivedFile } from '../store/files.ts';
import { DATA, type DataFolder } from '../store/folder.ts';
import { TRACK_LIMITS, type TrackLimits } from './limits.ts';
import { checkIsFile, measure } from './measure.ts';
import { readTags, tidyTitle } from './tags.ts';
import { type Track, TrackStore } from './track-store.ts';

export { levellingGain } from './loudness.ts';
export type { Track } from './track-store.ts';

const MAX_IMPORTS_AT_ONCE = 200;

export interface LibraryOptions {
  folder: DataFolder;
  ffmpeg: Ffmpeg;
  log: Log;
  /** Lets an import by URL reach loopback and private addresses. */
  allowPrivateUrls?: boolean;
  limits?: Partial<TrackLimits>;
}

/** For searching: no case and no accents. */
const fold = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').replace(/’/g, "'").toLowerCase();

/** The tracks of one data folder. Another process may import into the same folder at the same time. */
export class Library {
  readonly limits: TrackLimits;
  readonly #ffmpeg: Ffmpeg;
  readonly #database: Database;
  readonly #tracks: TrackStore;
  readonly #files: FileStore;
  readonly #downloadRules: DownloadRules;
  readonly #userFinders: ((trackId: string) => string[])[] = [];
  readonly #inTurn = pLimit(availableParallelism());
  readonly #imports = new Set<Promise<Track>>();
  readonly #closing = new AbortController();
  readonly #swept: Promise<void>;

  constructor({ folder, ffmpeg, log, allowPrivateUrls = false, limits }: LibraryOptions) {
    this.limits = { ...TRACK_LIMITS, ...limits };
    this.#ffmpeg = ffmpeg;
    this.#database = folder.database;
    this.#tracks = new TrackStore(folder.database);
    this.#files = new FileStore(join(folder.path, DATA.files));
    this.#downloadRules = { ...DOWNLOAD_RULES, ...(allowPrivateUrls && { allows: () => true }) };
    this.#swept = this.#files.sweep().catch((err) => log.warn({ err }, 'could not delete abandoned uploads'));
    setMaxListeners(0, this.#closing.signal);
  }

  find(id: string): Track | undefined {
    return this.#tracks.get(id);
  }

  get(id: string): Track {
    const track = this.find(id);
    if (!track) throw new EvensongError('not-found', `There is no track "${id}" in the library.`);
    return track;
  }

  /** By title. Each word of `search` must be in the title, the artist, the album or the file's name. */
  list(search = ''): Track[] {
    const words = fold(search).split(/\s+/);
    return this.#tracks.all().filter(({ title, artist, album, name }) => {
      const text = fold([title, artist, album, name].join(' '));
      return words.every((word) => text.includes(word));
    });
  }

  pathOf({ file }: Pick<Track, 'file'>): string {
    return this.#files.pathOf(file);
  }

  /** The track as it was recorded, not levelled. */
  sound(id: string, options?: StartOptions): PcmStream {
    return decodeFile(this.#ffmpeg, this.pathOf(this.get(id)), options);
  }

  /** Resolves once the track is usable. The same bytes under the same name give the track that is there already. */
  async import(name: string, content: AsyncIterable<Uint8Array>): Promise<Track> {
    if (this.#imports.size >= MAX_IMPORTS_AT_ONCE) {
      throw new EvensongError('unavailable', `${MAX_IMPORTS_AT_ONCE} imports are under way. Try again shortly.`);
    }
    const work = this.#import(tidyTitle(name) || 'Untitled', content);
    this.#imports.add(work);
    return work.finally(() => this.#imports.delete(work));
  }

  async importFile(path: string): Promise<Track> {
    checkSize(path, await checkIsFile({ path, name: path }), this.limits.bytes);
    // Opened only once it is read, so that a refused import leaves nothing to close.
    return this.import(basename(path), {
      [Symbol.asyncIterator]: () => createReadStream(path)[Symbol.asyncIterator](),
    });
  }

  async importUrl(address: string): Promise<Track> {
    const url = parseUrl(address);
    const rules = { ...this.#downloadRules, maxBytes: this.limits.bytes, signal: this.#closing.signal };
    return this.import(fileNameOf(url), download(url, rules));
  }

  rename(id: string, title: string): Track {
    this.#tracks.rename(id, title);
    return this.get(id);
  }

  /** `find` tells where a track is used, in words such as `the service "Advent"`. A track in use is not deleted. */
  addUsers(find: (trackId: string) => string[]): void {
    this.#userFinders.push(find);
  }

  delete(id: string): void {
    const { title, file, cover } = this.get(id);
    const users = new Set(this.#userFinders.flatMap((find) => find(id)));
    if (users.size > 0) {
      const places = new Intl.ListFormat('en').format(users);
      throw new EvensongError('conflict', `"${title}" is in use: ${places}. Take it out there first.`);
    }
    this.#tracks.delete(id);
    // Under the write lock, so that another process cannot import the same bytes between the check and the removal.
    this.#database.transaction(() => {
      for (const hash of [file, cover]) if (hash && this.#tracks.using(hash).length === 0) this.#files.remove(hash);
    });
  }

  /** Abandons the imports that are under way. */
  async close(): Promise<void> {
    this.#closing.abort(new EvensongError('unavailable', 'Evensong is shutting down. Import the file again later.'));
    await Promise.allSettled([this.#swept, ...this.#imports]);
  }

  async #import(name: string, content: AsyncIterable<Uint8Array>): Promise<Track> {
    const file = await this.#files.receive(limitSize(name, content, this.limits.bytes), this.#closing.signal);
    try {
      return await this.#inTurn(() => this.#add(name, file));
    } finally {
      await this.#files.discard(file);
    }
  }

  async #add(name: string, file: ReceivedFile): Promise<Track> {
    const twins = (): Track[] => this.#tracks.using(file.hash).filter((track) => track.file === file.hash);
    const { cover: picture, claimedSeconds, ...tags } = await readTags(file.path, name);
    const options = { signal: this.#closing.signal, maxSeconds: this.limits.seconds, claimedSeconds };
    const measured = twins()[0] ?? (await measure(this.#ffmpeg, { path: file.path, name }, options));
    const cover = picture && (await this.#files.receive([picture.data]));
    try {
      return this.#database.transaction(() => {
        // The file is stored even for a known track, so that importing it again mends a stored file that was lost or
        // damaged.
        this.#files.keep(file);
        if (cover) this.#files.keep(cover);
        const known = twins().find((track) => track.name === name);
        if (known) return known;
        const id = randomBytes(8).toString('hex');
        const stored = { file: file.hash, cover: cover?.hash ?? null, coverType: picture?.format ?? null };
        this.#tracks.insert({ ...measured, ...tags, ...stored, id, name, addedAt: new Date().toISOString() });
        return this.get(id);
      });
    } finally {
      if (cover) await this.#files.discard(cover);
    }
  }
}
