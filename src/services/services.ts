import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Cancel } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import type { Log } from '../base/log.ts';
import { foldForSearch, searchWords } from '../base/text/search.ts';
import type { PassageSource } from '../bibles/passage.ts';
import type { DescribeUse, ItemUse } from '../library/item-uses.ts';
import { ItemUses } from '../library/item-uses.ts';
import type { Library } from '../library/library.ts';
import type { Database } from '../store/database.ts';
import { CompileTracker, type ServiceVersion } from './compile/compile-tracker.ts';
import type { ServicePlan } from './plan.ts';
import type { Programmes } from './programmes.ts';
import { itemsWithPassage, lookUpReferences } from './readings/look-up.ts';
import { type Service, tracksOf } from './service.ts';
import { type SavedService, ServiceStore } from './service-store.ts';
import { type Snapshot, takeSnapshot } from './snapshot.ts';

export interface ServicesOptions {
  database: Database;
  programmes: Programmes;
  library: Library;
  log: Log;
}

export interface ServiceStatus extends SavedService {
  /** Of the latest version, as is `progress`, from 0 to 1. */
  plan: ServicePlan;
  progress: number;
}

const newLinkKey = (): string => randomBytes(16).toString('hex');

export const newIdentity = (): { id: string; linkKey: string } => ({
  id: newId(),
  linkKey: newLinkKey(),
});

/** The saved services. Saving one compiles it; a restart takes up what was unfinished. */
export class Services {
  readonly uses: ItemUses = new ItemUses();
  readonly #library: Library;
  readonly #store: ServiceStore;
  readonly #programmes: Programmes;
  readonly #compileTracker: CompileTracker;

  readonly #watchers = new Set<(id: string) => void>();

  constructor({ database, library, programmes, log }: ServicesOptions) {
    this.#library = library;
    this.#store = new ServiceStore(database);
    this.#programmes = programmes;
    const onFailure = (id: string): void => this.#announce(id);
    this.#compileTracker = new CompileTracker({
      store: this.#store,
      compiler: programmes.compiler,
      library,
      log,
      onFailure,
    });
    library.uses.add((track) => [...this.#usesOf(track), ...programmes.usesOf(track)]);
    for (const saved of this.#store.all().reverse()) {
      if (saved.state === 'compiling') this.#compileTracker.resume(saved, this.#programmes.plan(saved.latest));
    }
  }

  /** The ids of those whose titles hold each word of `search`, newest first. It lays none of them out. */
  search(search?: string): string[] {
    const words = searchWords(search);
    const matches = (title: string): boolean => words.every((word) => foldForSearch(title).includes(word));
    return this.#store.headings(words.length > 0).flatMap(({ id, title }) => (matches(title) ? id : []));
  }

  has(id: string): boolean {
    return this.#store.get(id) !== undefined;
  }

  /** As it was last saved. */
  latest(id: string): Service {
    return this.#saved(id).latest;
  }

  get(id: string): ServiceStatus {
    return this.#status(this.#saved(id));
  }

  linkedBy(linkKey: string): SavedService {
    const saved = this.#store.withLinkKey(linkKey);
    if (!saved) throw new EvensongError('not-found', 'There is no service at this address.');
    return saved;
  }

  /**
   * Fills in the words of each reference, before `version` is saved as the service `id` or as a new one. A passage that
   * the service has already is kept as it is, and one copied from another service outlasts its Bible too.
   */
  lookUp(version: Service, bibles: PassageSource, id?: string): Promise<Service> {
    const before = id === undefined ? undefined : this.latest(id);
    let all: SavedService[] | undefined;
    return lookUpReferences(version, bibles, {
      known: (item) => before && itemsWithPassage(before, item)[0],
      fallback: (item) => {
        all ??= this.#store.all();
        return all.flatMap(({ latest }) => itemsWithPassage(latest, item)).find(({ text }) => text === item.text);
      },
    });
  }

  /** With no room, it is the admin's. */
  create(latest: Service, room: string | null = null): ServiceStatus {
    return this.#save({ ...newIdentity(), room, latest, good: null });
  }

  /** With `newLink`, the addresses that it had never play the new version. */
  update(id: string, latest: Service, { newLink = false } = {}): ServiceStatus {
    const saved = this.#saved(id);
    return this.#save({ ...saved, latest, linkKey: newLink ? newLinkKey() : saved.linkKey });
  }

  /** The addresses that it had stop working at once. */
  replaceLink(id: string): ServiceStatus {
    this.#store.relink(id, newLinkKey());
    return this.get(id);
  }

  /** `describe` words the refusal, if the service is in use. */
  delete(id: string, describe?: DescribeUse): void {
    this.uses.checkUnused(id, this.latest(id).title, describe);
    this.#store.delete(id);
    this.#compileTracker.stop(id);
    this.#announce(id);
  }

  /** Calls `watcher`, which must not throw, with each service that is saved, fails to compile or is deleted. */
  watch(watcher: (id: string) => void): Cancel {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  /** The latest version, even if it is still compiling; or, if that has failed, the last good one. */
  snapshot(id: string): Snapshot {
    return takeSnapshot(playableVersion(this.#saved(id)), this.#library);
  }

  /** Whether `snapshot` would give another version than this one. */
  hasChangedFrom(id: string, version: Service): boolean {
    const { latest, good, error } = this.#saved(id);
    return !isDeepStrictEqual(error === null ? latest : (good ?? version), version);
  }

  close(): void {
    this.#compileTracker.close();
  }

  #saved(id: string): SavedService {
    const saved = this.#store.get(id);
    if (!saved) throw new EvensongError('not-found', `There is no service "${id}".`);
    return saved;
  }

  #status(saved: SavedService, plan: ServicePlan = this.#programmes.plan(saved.latest)): ServiceStatus {
    return { ...saved, plan, progress: this.#compileTracker.progress(saved.id) ?? Number(saved.state === 'ready') };
  }

  #save(version: ServiceVersion): ServiceStatus {
    const plan = this.#programmes.plan(version.latest);
    this.#compileTracker.start(version, plan);
    this.#announce(version.id);
    return this.#status(this.#saved(version.id), plan);
  }

  #announce(id: string): void {
    for (const watcher of this.#watchers) watcher(id);
  }

  #usesOf(track: string): ItemUse[] {
    const uses = (service: Service | null): boolean => service !== null && tracksOf(service).includes(track);
    return this.#store.withTrack(track).flatMap(({ id, latest, good }) => {
      const name = `the service "${latest.title}"`;
      if (uses(latest)) return { service: id, description: name };
      return uses(good) ? { service: id, description: `the last good version of ${name}` } : [];
    });
  }
}

/** The latest version, unless that has failed. */
export function playableVersion({ latest, good, error }: SavedService): Service {
  if (error === null) return latest;
  if (good) return good;
  throw new EvensongError('conflict', `"${latest.title}" did not compile. ${error}`);
}
