import { setImmediate } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { Cancel } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { VOD_PLAYLIST } from '../../hls/vod.ts';
import type { Choice } from '../../rooms/choice.ts';
import type { Services } from '../../services/services.ts';
import type { Database } from '../../store/database.ts';
import { Bucket, type BucketOptions } from './bucket.ts';
import { Copy, type CopyOptions, type CopyStatus } from './copy.ts';
import { CopyStore } from './copy-store.ts';

const MAX_COPIES = 2000;
/** Two, so that one long recording does not hold up every other room. */
const MAX_UPLOADS = 2;
/** The library does not announce that a track was deleted, so the store of copies is checked this often. */
const REVIEW_SECONDS = 5;

export interface CopiesOptions extends Pick<CopyOptions, 'catalogue' | 'programmes' | 'clock' | 'wallTime' | 'log'> {
  database: Database;
  services: Pick<Services, 'watch'>;
}

export type PublishedCopy = CopyStatus & { choice: Choice; url: string };

/** The services and tracks that are published to one bucket. A service's copy follows its edits. */
export class Copies {
  readonly #options: CopiesOptions;
  readonly #publicUrl: string;
  readonly #bucket: Bucket;
  readonly #store: CopyStore;
  readonly #inTurn = pLimit(MAX_UPLOADS);
  readonly #oneByOne = pLimit(1);
  readonly #copies = new Map<string, Copy>();
  readonly #cancels: Cancel[];

  constructor(bucket: BucketOptions & { publicUrl: string }, options: CopiesOptions) {
    const { database, services, clock } = options;
    this.#options = options;
    this.#publicUrl = bucket.publicUrl;
    this.#bucket = new Bucket(bucket, clock);
    this.#store = new CopyStore(database, bucket.url);
    for (const { folder, choice } of this.#store.all()) if (choice) this.#copyIn(folder).refresh();
    this.#review();
    this.#cancels = [services.watch((id) => this.#review(id)), clock.every(REVIEW_SECONDS, () => this.#review())];
  }

  /** Newest first. */
  list(): PublishedCopy[] {
    return this.#store.all().flatMap(({ folder, choice }) => (choice ? this.#published(folder, choice) : []));
  }

  /** How many are withdrawn, but still in the bucket. */
  get removing(): number {
    return this.#store.withdrawn().length;
  }

  /** Publishes a service or a track. If it is published already, any failed upload is tried again at once. */
  publish(choice: Choice): PublishedCopy {
    // This throws for what cannot be played, so that it is refused now and not retried for ever.
    this.#options.catalogue.snapshot(choice);
    const known = this.#store.folderOf(choice.service ?? choice.track);
    if (!known && this.#store.all().length >= MAX_COPIES) {
      throw new EvensongError('conflict', `The storage can hold ${MAX_COPIES} copies. Withdraw an old one first.`);
    }
    const folder = known ?? this.#store.add(choice);
    this.#copyIn(folder).refresh();
    return this.#published(folder, choice);
  }

  withdraw(id: string): void {
    const folder = this.#store.folderOf(id);
    if (!folder) throw new EvensongError('not-found', 'This has no copy in the storage.');
    this.#store.withdraw(folder);
    this.#review();
  }

  async close(): Promise<void> {
    for (const cancel of this.#cancels) cancel();
    const closing = [...this.#copies.values()].map((copy) => copy.close());
    this.#bucket.close();
    await Promise.all(closing);
  }

  #copyIn(folder: string): Copy {
    const copy =
      this.#copies.get(folder) ??
      new Copy({
        ...this.#options,
        folder,
        bucket: this.#bucket,
        store: this.#store,
        inTurn: this.#inTurn,
        pace: () => this.#oneByOne(() => setImmediate()),
        onGone: () => this.#copies.delete(folder),
      });
    this.#copies.set(folder, copy);
    return copy;
  }

  #published(folder: string, choice: Choice): PublishedCopy {
    return { ...this.#copyIn(folder).status, choice, url: `${this.#publicUrl}/${folder}/${VOD_PLAYLIST}` };
  }

  /**
   * Refreshes the copy of the service that has `changed`, removes withdrawn copies and deletes expired segments. It
   * never throws.
   */
  #review(changed?: string): void {
    const { wallTime, log } = this.#options;
    try {
      const outdated = changed && this.#store.folderOf(changed);
      if (outdated) this.#copyIn(outdated).refresh();
      for (const folder of this.#store.withdrawn()) this.#copyIn(folder).remove();
      for (const folder of this.#store.expiring(wallTime())) this.#copyIn(folder).tidy();
    } catch (err) {
      log.warn({ err }, 'could not read what the bucket should hold');
    }
  }
}
