import { EventEmitter, once, setMaxListeners } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import type { AacFrame } from '../../audio/aac.ts';
import { EvensongError } from '../../base/errors.ts';
import { PendingWork } from '../../base/pending-work.ts';
import type { Cache } from './cache.ts';
import { type ActiveRun, EncodeJob } from './encode-job.ts';
import { isOpen, nextStart, shouldGiveWay } from './encoder-choice.ts';
import { type Fragment, fragmentCount, fragmentName, type Part, parseFragment } from './fragments.ts';

/** A process that was killed is worth a second try; a file that fails twice will go on failing. */
const ATTEMPTS = 2;

/** Yields a part's fragments in order, from `first` on. */
export type Encode = (part: Part, first: number, signal: AbortSignal) => AsyncIterable<Buffer>;

/** A claim on some parts: what is missing of them gets made, and none of it leaves the cache. */
export interface CacheHold {
  /** The share of the fragments that are there, from 0 to 1. */
  progress(): number;
  /** Rejects if a part fails. Ask straight away, or the failure may be missed. */
  completed(signal?: AbortSignal): Promise<void>;
  /** Cancels whatever work nobody else needs. */
  release(): void;
}

/** Makes each fragment once, however many services and listeners want it. */
export class Compiler {
  readonly #cache: Cache;
  readonly #encode: Encode;
  readonly #workers: number;
  readonly #jobs = new Map<string, EncodeJob>();
  readonly #running = new PendingWork();
  readonly #events = new EventEmitter().setMaxListeners(0);
  #requests = 0;
  #closed: EvensongError | undefined;

  constructor(cache: Cache, encode: Encode, workers: number = availableParallelism()) {
    this.#cache = cache;
    this.#encode = encode;
    this.#workers = workers;
  }

  hold(parts: readonly Part[]): CacheHold {
    this.#requests++;
    const jobs = [...new Map(parts.map((part) => [part.key, part])).values()].map((part) => this.#claim(part));
    const total = jobs.reduce((sum, job) => sum + fragmentCount(job.part), 0);
    this.#schedule();
    let released = false;
    return {
      progress: () => 1 - jobs.reduce((sum, job) => sum + job.missing.size, 0) / total,
      completed: async (signal) => {
        if (signal) setMaxListeners(0, signal);
        await Promise.all(jobs.map((job) => job.wait(undefined, signal)));
      },
      release: () => {
        if (!released) this.#release(jobs);
        released = true;
      },
    };
  }

  /** A fragment that is missing, or damaged, is made before anything else. */
  async read(part: Part, index: number, signal?: AbortSignal): Promise<AacFrame[]> {
    const wasThere = this.#cache.has(part.key, fragmentName(index));
    const cached = wasThere && (await this.#load(part, index));
    if (cached) return cached;
    this.#requests++;
    const job = this.#claim(part);
    try {
      if (wasThere) {
        this.#cache.forget(part.key, fragmentName(index));
        job.missing.add(index);
      }
      const made = job.wait(index, signal);
      this.#schedule();
      await made;
      const frames = await this.#load(part, index);
      if (!frames) throw new Error(`Fragment ${index} of ${part.key} was made, but cannot be read back`);
      return frames;
    } finally {
      this.#release([job]);
    }
  }

  /**
   * Yields each fragment when it has been made, in whatever order that happens. Unlike `read`, it moves none up the
   * queue.
   */
  async *follow(wanted: readonly Fragment[], signal: AbortSignal): AsyncGenerator<Fragment & { frames: AacFrame[] }> {
    const hold = this.hold(wanted.map(({ part }) => part));
    const completed = hold.completed(signal).then(() => 'completed');
    // This only prevents an unhandled rejection. A failure is thrown by the wait below, once no finished fragment is
    // left.
    completed.catch(() => {});
    const left = new Set(wanted);
    try {
      while (left.size > 0) {
        let made = [...left].filter(({ part, index }) => this.#cache.has(part.key, fragmentName(index)));
        const outcome = made.length === 0 && (await Promise.race([completed, once(this.#events, 'made', { signal })]));
        if (outcome === 'completed') made = [...left];
        for (const fragment of made) {
          signal.throwIfAborted();
          left.delete(fragment);
          yield { ...fragment, frames: await this.read(fragment.part, fragment.index, signal) };
        }
      }
    } finally {
      hold.release();
    }
  }

  /** Resolves once every encoder has gone. */
  async close(): Promise<void> {
    this.#closed = new EvensongError('unavailable', 'Evensong is shutting down.');
    for (const job of this.#jobs.values()) job.abandon(this.#closed);
    await this.#running.settled();
  }

  async #load(part: Part, index: number): Promise<AacFrame[] | undefined> {
    const bytes = await this.#cache.read(part.key, fragmentName(index));
    return bytes && parseFragment(part, index, bytes);
  }

  #claim(part: Part): EncodeJob {
    if (this.#closed) throw this.#closed;
    let job = this.#jobs.get(part.key);
    if (!job) {
      const all = Array.from({ length: fragmentCount(part) }, (_, index) => index);
      const missing = all.filter((index) => !this.#cache.has(part.key, fragmentName(index)));
      job = new EncodeJob(part, missing);
      this.#jobs.set(part.key, job);
      this.#cache.pin(part.key);
    }
    job.holders++;
    job.wantedAt = this.#requests;
    // Each new request tries again: the file may have been put right.
    if (job.failures >= ATTEMPTS) job.failures = 0;
    return job;
  }

  #release(jobs: readonly EncodeJob[]): void {
    for (const job of jobs) {
      if (--job.holders > 0) continue;
      job.abandon(new EvensongError('conflict', 'This version of the service is no longer needed.'));
      this.#jobs.delete(job.part.key);
      this.#cache.unpin(job.part.key);
    }
    this.#schedule();
  }

  #unfinished(): EncodeJob[] {
    return [...this.#jobs.values()].filter((job) => job.missing.size > 0 && job.failures < ATTEMPTS);
  }

  #schedule(): void {
    while (!this.#closed) {
      const start = nextStart(this.#unfinished(), this.#workers);
      if (!start) return;
      const run = { next: start.index, stop: new AbortController() };
      start.work.runs.push(run);
      this.#running.add(this.#work(start.work, run));
    }
  }

  async #work(job: EncodeJob, run: ActiveRun): Promise<void> {
    try {
      for await (const bytes of this.#encode(job.part, run.next, run.stop.signal)) {
        await this.#cache.add(job.part.key, fragmentName(run.next), (path) => writeFile(path, bytes));
        run.stop.signal.throwIfAborted();
        job.made(run.next);
        this.#events.emit('made');
        if (!isOpen(job, run.next + 1)) break;
        run.next++;
        if (shouldGiveWay(this.#unfinished(), run, this.#workers)) break;
      }
    } catch (error) {
      if (!run.stop.signal.aborted && ++job.failures >= ATTEMPTS) job.abandon(error);
    }
    job.runs = job.runs.filter((other) => other !== run);
    this.#schedule();
  }
}
