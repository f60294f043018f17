import { codeOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Library } from '../../library/library.ts';
import { UnusableFile } from '../../library/measure.ts';
import type { ServicePlan } from '../plan.ts';
import { type Service, tracksOf } from '../service.ts';
import type { SavedService, ServiceStore } from '../service-store.ts';
import { placeOf } from '../snapshot.ts';
import type { CacheHold, Compiler } from './compiler.ts';

export type ServiceVersion = Omit<SavedService, 'state' | 'error'>;

interface CompileTrackerOptions {
  store: ServiceStore;
  compiler: Compiler;
  library: Pick<Library, 'get' | 'pathOf'>;
  log: Log;
  onFailure(id: string): void;
}

/** Follows the compiling of each service's latest version, and records whether it ends `ready` or `failed`. */
export class CompileTracker {
  readonly #options: CompileTrackerOptions;
  readonly #running = new Map<string, CacheHold>();

  constructor(options: CompileTrackerOptions) {
    this.#options = options;
  }

  /** From 0 to 1, while the service is compiling. */
  progress(id: string): number | undefined {
    return this.#running.get(id)?.progress();
  }

  /** Saves a new version, and compiles it in place of the one before. If it cannot be saved, nothing changes. */
  start(version: ServiceVersion, plan: ServicePlan): void {
    const { store, compiler } = this.#options;
    // The new version is held before the old one is let go, so that the work they share goes on.
    const hold = compiler.hold(plan.parts);
    const isReady = hold.progress() === 1;
    try {
      store.save({ ...version, good: isReady ? version.latest : version.good, error: null });
    } catch (error) {
      hold.release();
      throw error;
    }
    this.stop(version.id);
    if (isReady) hold.release();
    else this.#follow(version, hold);
  }

  /** For a version that was saved before a restart. The disk may be full, so this needs no write. */
  resume(version: ServiceVersion, plan: ServicePlan): void {
    this.#follow(version, this.#options.compiler.hold(plan.parts));
  }

  stop(id: string): void {
    this.#running.get(id)?.release();
    this.#running.delete(id);
  }

  /** What is unfinished stays `compiling`, for the next start. Its encoders end with the compiler. */
  close(): void {
    this.#running.clear();
  }

  #follow(version: ServiceVersion, hold: CacheHold): void {
    this.#running.set(version.id, hold);
    this.#finish(version, hold).catch((err) =>
      this.#options.log.error({ err }, 'could not record the end of a compile'),
    );
  }

  async #finish(version: ServiceVersion, hold: CacheHold): Promise<void> {
    const { store, log, onFailure } = this.#options;
    const failure = await hold.completed().catch((error: unknown) => error);
    if (this.#running.get(version.id) !== hold) return;
    this.stop(version.id);
    if (!failure) return store.conclude(version.id, { state: 'ready', good: version.latest, error: null });
    log.warn({ err: failure, service: version.id }, 'a service did not compile');
    store.conclude(version.id, { state: 'failed', good: version.good, error: this.#explain(failure, version.latest) });
    onFailure(version.id);
  }

  #explain(failure: unknown, service: Service): string {
    const { library } = this.#options;
    if (codeOf(failure) === 'ENOSPC') return 'The disk is full. Free some space, then save the service again.';
    if (!(failure instanceof UnusableFile)) return 'The encoder failed; the log has the cause. Save the service again.';
    const track = tracksOf(service).find((id) => library.pathOf(library.get(id)) === failure.path);
    return `${placeOf(service, track ?? '')}: ${failure.message} Import it again, then save the service.`;
  }
}
