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
import { unlessDiskFull } from '../store/disk.ts';
import { FileStore, type ReceivedFile } from '../store/files.ts';
import { DATA, type DataFolder } from '../store/folder.ts';
import type { DescribeUse } from './item-uses.ts';
import { ItemUses } from './item-uses.ts';
import { TRACK_LIMITS, type TrackLimits } from './limits.ts';
import { checkIsFile, measure } from './measure.ts';
import { readTags, tidyTitle } from './tags.ts';
import type { TrackQuery } from './track-store.ts';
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

/** Where a track comes from. With no room it is the admin's, and every host may play it. */
export interface TrackOrigin {
  room?: string;
  /** For the recording of a broadcast: when it began, by the wall clock. */
  recordedAt?: number;
  /** In place of the one in its tags or its file's name. */
  title?: string;
}

/** The tracks of one data folder. Another process may import into the same folder at the same time. */
export class Library {
  readonly limits: TrackLimits;
  readonly uses: ItemUses = new ItemUses();
  readonly #ffmpeg: Ffmpeg;
  readonly #database: Database;
  readonly #tracks: TrackStore;
  readonly #files: FileStore;
  readonly #downloadRules: DownloadRules;

  readonly #inTurn = pLimit(availableParallelism());
  readonly #imports = new Set<Promise<Track>>();
  readonly #closing = new AbortController();
  readonly #swept: Promise<void>;

  constructor({ folder, ffmpeg, log, allowPrivateUrls = false, limits }: LibraryOptions) {
    this.limits = { ...TRACK_LIMITS, ...limits };
    this.#ffmpeg = ffmpeg;
    this.#database = folder.database;
    this.#tracks = new TrackStore(folder.database);
    unlessDiskFull(() => this.#tracks.fillSearchTexts());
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

  /** By title. */
  list(query: TrackQuery = {}): Track[] {
    return this.#tracks.list(query);
  }

  recordingsBefore(room: string, wallTime: number): Track[] {
    return this.#tracks.recordingsBefore(room, wallTime);
  }

  files(): ReturnType<TrackStore['files']> {
    return this.#tracks.files();
  }

  pathOf({ file }: Pick<Track, 'file'>): string {
    return this.#files.pathOf(file);
  }

  /** The track as it was recorded, not levelled. */
  sound(id: string, options?: StartOptions): PcmStream {
    return decodeFile(this.#ffmpeg, this.pathOf(this.get(id)), options);
  }

  /**
   * Resolves once the track is usable. The same bytes under the same name give the track that is there already, if it
   * is this owner's or one that the admin has for everyone. Another room's is never given: each has a track of its own.
   */
  async import(name: string, content: AsyncIterable<Uint8Array>, origin: TrackOrigin = {}): Promise<Track> {
    if (this.#imports.size >= MAX_IMPORTS_AT_ONCE) {
      throw new EvensongError('unavailable', `${MAX_IMPORTS_AT_ONCE} imports are under way. Try again shortly.`);
    }
    const work = this.#import(tidyTitle(name) || 'Untitled', content, origin);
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

  async importUrl(address: string, origin?: TrackOrigin): Promise<Track> {
    const url = parseUrl(address);
    const rules = { ...this.#downloadRules, maxBytes: this.limits.bytes, signal: this.#closing.signal };
    return this.import(fileNameOf(url), download(url, rules), origin);
  }

  change(id: string, changes: Partial<Pick<Track, 'title' | 'shared'>>): Track {
    this.#tracks.update({ ...this.get(id), ...changes });
    return this.get(id);
  }

  /** `describe` words the refusal, if the track is in use. */
  delete(id: string, describe?: DescribeUse): void {
    const { title, file, cover } = this.get(id);
    this.uses.checkUnused(id, title, describe);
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

  async #import(name: string, content: AsyncIterable<Uint8Array>, origin: TrackOrigin): Promise<Track> {
    const file = await this.#files.receive(limitSize(name, content, this.limits.bytes), this.#closing.signal);
    try {
      return await this.#inTurn(() => this.#add(name, file, origin));
    } finally {
      await this.#files.discard(file);
    }
  }

  async #add(name: string, file: ReceivedFile, { room, recordedAt, title }: TrackOrigin): Promise<Track> {
    const twins = (): Track[] => this.#tracks.using(file.hash).filter((track) => track.file === file.hash);
    const fallback = { ffmpeg: this.#ffmpeg, signal: this.#closing.signal };
    const { cover: picture, claimedSeconds, ...tags } = await readTags(file.path, name, fallback);
    const options = { signal: this.#closing.signal, maxSeconds: this.limits.seconds, claimedSeconds };
    const measured = twins()[0] ?? (await measure(this.#ffmpeg, { path: file.path, name }, options));
    const cover = picture && (await this.#files.receive([picture.data]));
    try {
      return this.#database.transaction(() => {
        // The file is stored even for a known track, so that importing it again mends a stored file that was lost or
        // damaged.
        this.#files.keep(file);
        if (cover) this.#files.keep(cover);
        const namesakes = twins().filter((track) => track.name === name);
        const known =
          namesakes.find((track) => track.room === (room ?? null)) ??
          namesakes.find((track) => track.room === null && track.shared);
        if (known) return known;
        const id = randomBytes(8).toString('hex');
        const stored = { file: file.hash, cover: cover?.hash ?? null, coverType: picture?.format ?? null };
        const origin = { room: room ?? null, shared: room === undefined, recordedAt: recordedAt ?? null };
        this.#tracks.insert({
          ...measured,
          ...tags,
          ...stored,
          ...origin,
          id,
          title: title ?? tags.title,
          name,
          addedAt: new Date().toISOString(),
        });
        return this.get(id);
      });
    } finally {
      if (cover) await this.#files.discard(cover);
    }
  }
}
