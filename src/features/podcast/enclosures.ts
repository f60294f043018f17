import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { mkdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { codeOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Catalogue } from '../../rooms/catalogue.ts';
import type { Programmes } from '../../services/programmes.ts';
import { parseSnapshot } from '../../services/snapshot.ts';
import { flush } from '../../store/files.ts';
import type { DataFolder } from '../../store/folder.ts';
import { REMADE } from '../../store/folder.ts';
import type { Enclosure, Episode, EpisodeStore } from './episode-store.ts';

/** Two, so that one long recording does not hold up every other room. */
const MAX_AT_ONCE = 2;

export interface EnclosuresOptions {
  folder: DataFolder;
  catalogue: Pick<Catalogue, 'plan'>;
  programmes: Pick<Programmes, 'downloads'>;
  log: Log;
}

/**
 * The episodes' audio files. They are kept outside the cache: a file that was evicted and made again might have other
 * bytes, and an app that fetches it in ranges would join parts of the two.
 */
export class Enclosures {
  readonly #options: EnclosuresOptions;
  readonly #store: EpisodeStore;
  readonly #onMade: (room: string) => void;
  readonly #root: string;
  readonly #inTurn = pLimit(MAX_AT_ONCE);
  readonly #jobs = new Map<string, { stop: AbortController; error?: string }>();
  /** The names of the finished files on disk. A file that the database names and this set lacks has been lost. */
  readonly #present = new Set<string>();
  readonly #chores = new Set<Promise<void>>();

  /** Takes up what was unfinished, makes again what is lost, and deletes what a crash left behind. */
  constructor(store: EpisodeStore, options: EnclosuresOptions, onMade: (room: string) => void) {
    this.#onMade = onMade;
    this.#options = options;
    this.#store = store;
    this.#root = join(options.folder.path, REMADE.podcast);
    const episodes = store.all();
    const wanted = new Set(episodes.map(({ enclosure }) => enclosure?.file));
    for (const name of existsSync(this.#root) ? readdirSync(this.#root) : []) {
      if (wanted.has(name)) this.#present.add(name);
      else this.#remove(name);
    }
    for (const episode of episodes) if (!episode.isMade || !this.of(episode)) this.make(episode);
  }

  /** Null if the episode has no file to offer. */
  of({ enclosure }: Episode): Enclosure | null {
    return enclosure && this.#present.has(enclosure.file) ? enclosure : null;
  }

  pathOf(file: string): string {
    return join(this.#root, file);
  }

  stateOf(id: string): { state: 'preparing' | 'ready' | 'failed'; error: string | null } {
    const job = this.#jobs.get(id);
    if (job?.error) return { state: 'failed', error: job.error };
    return { state: job ? 'preparing' : 'ready', error: null };
  }

  /** Any file that the episode has stays in the feed until the new one is whole. */
  make({ id, room }: Episode): void {
    this.#stop(id);
    const stop = new AbortController();
    this.#jobs.set(id, { stop });
    const fail = (err: unknown): void => {
      if (stop.signal.aborted) return;
      this.#options.log.warn({ err, room, episode: id }, 'an episode could not be prepared');
      this.#jobs.set(id, { stop, error: explain(err) });
    };
    this.#own(
      this.#inTurn(() => this.#write(id, stop.signal))
        .then(() => this.#onMade(room))
        .catch(fail),
    );
  }

  /** Stops making the episode, and deletes the file that it has. */
  discard(id: string): void {
    this.#stop(id);
    for (const file of this.#present) if (file.startsWith(id)) this.#remove(file);
  }

  /** Discards the jobs and files of episodes whose rows were deleted with their room. */
  discardOrphans(): void {
    const kept = new Set(this.#store.all().map(({ id }) => id));
    const known = [...this.#jobs.keys(), ...[...this.#present].map((file) => file.slice(0, file.indexOf('.')))];
    for (const id of known) if (!kept.has(id)) this.discard(id);
  }

  async close(): Promise<void> {
    for (const id of this.#jobs.keys()) this.#stop(id);
    while (this.#chores.size > 0) await Promise.all(this.#chores);
  }

  async #write(id: string, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { catalogue, programmes } = this.#options;
    const plan = catalogue.plan(parseSnapshot(this.#store.snapshotOf(id)));
    const file = `${id}.${randomBytes(4).toString('hex')}.m4a`;
    const path = this.pathOf(file);
    try {
      await mkdir(this.#root, { recursive: true });
      await programmes.downloads.writeM4a({ ...plan, title: this.#store.get(id)?.title ?? plan.title }, path, signal);
      await flush(path);
      const { size: bytes } = await stat(path);
      signal.throwIfAborted();
      const contents = plan.items.flatMap(({ kind, title }) => (kind === 'silence' ? [] : title));
      this.#store.setEnclosure(id, { file, bytes, seconds: plan.seconds, contents });
    } catch (error) {
      this.#remove(file);
      throw error;
    }
    this.discard(id);
    this.#present.add(file);
  }

  #stop(id: string): void {
    this.#jobs.get(id)?.stop.abort();
    this.#jobs.delete(id);
  }

  #remove(name: string): void {
    this.#present.delete(name);
    // A failure is harmless: the file is in no feed, and is deleted at the next start.
    this.#own(rm(this.pathOf(name), { recursive: true, force: true }).catch(() => {}));
  }

  #own(work: Promise<void>): void {
    const chore: Promise<void> = work.finally(() => this.#chores.delete(chore));
    this.#chores.add(chore);
  }
}

function explain(failure: unknown): string {
  // ffmpeg tells of a full disk only in words.
  const isFull = codeOf(failure) === 'ENOSPC' || /No space left/.test(String(failure));
  if (isFull) return 'The disk is full. Free some space, then try again.';
  return 'Its sound could not be prepared; the server’s log has the cause. Check that it plays, then try again.';
}
