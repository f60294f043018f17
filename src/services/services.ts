import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Cancel } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import type { Library } from '../library/library.ts';
import type { DataFolder } from '../store/folder.ts';
import { CACHE_BYTES, Cache } from './compile/cache.ts';
import { CompileTracker, type ServiceVersion } from './compile/compile-tracker.ts';
import { type CacheHold, Compiler } from './compile/compiler.ts';
import { encodeFragments } from './compile/fragments.ts';
import { type DownloadFormat, Downloads } from './downloads.ts';
import type { ServicePlan } from './plan.ts';
import { type Programme, readFrames } from './programme.ts';
import { type Service, tracksOf } from './service.ts';
import { type SavedService, ServiceStore } from './service-store.ts';
import { parseSnapshot, planSnapshot, type Snapshot, snapshotOfTrack, takeSnapshot } from './snapshot.ts';

/** So many recently played versions stay within reach of players that began them before an edit. */
const KEPT_PREVIEWS = 32;

export interface ServicesOptions {
  folder: DataFolder;
  ffmpeg: Ffmpeg;
  library: Library;
  log: Log;
  cacheBytes?: number;
}

export interface ServiceStatus extends SavedService {
  /** Of the latest version, as is `progress`, from 0 to 1. */
  plan: ServicePlan;
  progress: number;
}

/** A version that can be read, with no claim on the cache. */
export type Preview = Pick<Programme, 'id' | 'frames' | 'read'>;

const newLinkKey = (): string => randomBytes(16).toString('hex');

/** The saved services. Saving one compiles it; a restart takes up what was unfinished. */
export class Services {
  readonly #library: Library;
  readonly #table: ServiceStore;
  readonly #cache: Cache;
  readonly #compiler: Compiler;
  readonly #downloads: Downloads;
  readonly #compiles: CompileTracker;
  readonly #playing = new Map<CacheHold, Service>();
  readonly #previews = new Map<string, Preview>();
  readonly #watchers = new Set<(id: string) => void>();
  readonly #userFinders: ((id: string) => string[])[] = [];

  constructor({ folder, ffmpeg, library, log, cacheBytes = CACHE_BYTES }: ServicesOptions) {
    this.#library = library;
    this.#table = new ServiceStore(folder.database);
    this.#cache = new Cache(join(folder.path, 'cache'), cacheBytes);
    this.#compiler = new Compiler(this.#cache, (...what) => encodeFragments(ffmpeg, ...what));
    this.#downloads = new Downloads(ffmpeg, this.#cache, this.#compiler);
    const onFailure = (id: string): void => this.#announce(id);
    this.#compiles = new CompileTracker({ table: this.#table, compiler: this.#compiler, library, log, onFailure });
    library.addUsers((track) => this.#usersOf(track));
    for (const saved of this.#table.all().reverse()) {
      if (saved.state === 'compiling') this.#compiles.resume(saved, this.#plan(saved.latest));
    }
  }

  list(): ServiceStatus[] {
    return this.#table.all().map((saved) => this.#status(saved));
  }

  get(id: string): ServiceStatus {
    return this.#status(this.#saved(id));
  }

  create(latest: Service): ServiceStatus {
    const id = randomBytes(8).toString('hex');
    return this.#save({ id, linkKey: newLinkKey(), latest, good: null });
  }

  update(id: string, latest: Service): ServiceStatus {
    return this.#save({ ...this.#saved(id), latest });
  }

  /** The addresses that it had stop working at once. */
  replaceLink(id: string): ServiceStatus {
    this.#table.relink(id, newLinkKey());
    return this.get(id);
  }

  /** `find` tells where a service is used, in words such as `the podcast of …`. A service in use is not deleted. */
  addUsers(find: (id: string) => string[]): void {
    this.#userFinders.push(find);
  }

  delete(id: string): void {
    const { title } = this.#saved(id).latest;
    const [user] = this.#userFinders.flatMap((find) => find(id));
    if (user) throw new EvensongError('conflict', `"${title}" is in use: ${user}. Take it out there first.`);
    this.#table.delete(id);
    this.#compiles.stop(id);
    this.#announce(id);
  }

  /** Calls `watcher`, which must not throw, with each service that is saved, fails to compile or is deleted. */
  watch(watcher: (id: string) => void): Cancel {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  /** The latest version, even if it is still compiling; or, if that has failed, the last good one. */
  snapshot(id: string): Snapshot {
    return takeSnapshot(playable(this.#saved(id)), this.#library);
  }

  /** Whether `snapshot` would give another version than this one. */
  hasChangedFrom(id: string, version: Service): boolean {
    const { latest, good, error } = this.#saved(id);
    return !isDeepStrictEqual(error === null ? latest : (good ?? version), version);
  }

  writeM4a(plan: ServicePlan, path: string, signal: AbortSignal): Promise<void> {
    return this.#downloads.writeM4a(plan, path, signal);
  }

  follow(...what: Parameters<Compiler['follow']>): ReturnType<Compiler['follow']> {
    return this.#compiler.follow(...what);
  }

  /** The last version that compiled or, if there is none yet, the one that is compiling. */
  open(serviceId: string): Programme {
    const saved = this.#saved(serviceId);
    return this.#open(takeSnapshot(saved.good ?? playable(saved), this.#library));
  }

  openTrack(trackId: string): Programme {
    return this.#open(snapshotOfTrack(trackId, this.#library));
  }

  reopen(snapshot: string): Programme {
    return this.#open(parseSnapshot(snapshot));
  }

  /** What a service's link plays now, or the `version` that a player has begun. */
  preview(linkKey: string, version?: string): Preview {
    const saved = this.#linked(linkKey);
    const begun = this.#previews.get(`${saved.id}/${version}`);
    if (begun) return begun;
    const plan = this.#plan(playable(saved));
    if (version && version !== plan.id) throw new EvensongError('not-found', 'The service has changed. Load it again.');
    const preview = this.#reader(plan);
    this.#previews.set(`${saved.id}/${plan.id}`, preview);
    for (const oldest of [...this.#previews.keys()].slice(0, -KEPT_PREVIEWS)) this.#previews.delete(oldest);
    return preview;
  }

  /** Hands `send` what a service's link plays now, as one file. */
  download(
    linkKey: string,
    format: DownloadFormat,
    send: (path: string, title: string) => Promise<void>,
  ): Promise<void> {
    const plan = this.#plan(playable(this.#linked(linkKey)));
    return this.#downloads.use(plan, format, (path) => send(path, plan.title));
  }

  async close(): Promise<void> {
    this.#compiles.close();
    await Promise.all([this.#downloads.close(), this.#compiler.close()]);
    await this.#cache.close();
  }

  #saved(id: string): SavedService {
    const saved = this.#table.get(id);
    if (!saved) throw new EvensongError('not-found', `There is no service "${id}".`);
    return saved;
  }

  #linked(linkKey: string): SavedService {
    const saved = this.#table.withLinkKey(linkKey);
    if (!saved) throw new EvensongError('not-found', 'There is no service at this address.');
    return saved;
  }

  #plan(service: Service): ServicePlan {
    return planSnapshot(takeSnapshot(service, this.#library), this.#library);
  }

  #status(saved: SavedService, plan: ServicePlan = this.#plan(saved.latest)): ServiceStatus {
    return { ...saved, plan, progress: this.#compiles.progress(saved.id) ?? Number(saved.state === 'ready') };
  }

  #reader(plan: ServicePlan): Preview {
    const { id, frames } = plan;
    return { id, frames, read: (first, count, signal) => readFrames(this.#compiler, plan, [first, count], signal) };
  }

  #open(snapshot: Snapshot): Programme {
    const plan = planSnapshot(snapshot, this.#library);
    const hold = this.#compiler.hold(plan.parts);
    this.#playing.set(hold, snapshot.service);
    const release = (): void => {
      this.#playing.delete(hold);
      hold.release();
    };
    const { title, seconds, items } = plan;
    return { ...this.#reader(plan), title, seconds, items, snapshot: JSON.stringify(snapshot), release };
  }

  #save(version: ServiceVersion): ServiceStatus {
    const plan = this.#plan(version.latest);
    this.#compiles.start(version, plan);
    this.#announce(version.id);
    return this.#status(this.#saved(version.id), plan);
  }

  #announce(id: string): void {
    for (const watcher of this.#watchers) watcher(id);
  }

  #usersOf(track: string): string[] {
    const uses = (service: Service | null): boolean => service !== null && tracksOf(service).includes(track);
    const services = this.#table.all().flatMap(({ latest, good }) => {
      if (uses(latest)) return [`the service "${latest.title}"`];
      return uses(good) ? [`the last good version of the service "${latest.title}"`] : [];
    });
    return [...services, ...[...this.#playing.values()].filter(uses).map(({ title }) => `a session of "${title}"`)];
  }
}

/** The latest version, unless that has failed. */
function playable({ latest, good, error }: SavedService): Service {
  if (error === null) return latest;
  if (good) return good;
  throw new EvensongError('conflict', `"${latest.title}" did not compile. ${error}`);
}
