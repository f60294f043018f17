import type { LimitFunction } from 'p-limit';
import { Backoff } from '../../base/backoff.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import { codeOf, EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Catalogue } from '../../rooms/catalogue.ts';
import { removeCopy, removeSegments, type Transfer, upload } from './transfers.ts';

const RETRY_SECONDS = { first: 2, max: 300 };

export interface CopyOptions extends Omit<Transfer, 'stop'> {
  catalogue: Pick<Catalogue, 'snapshot' | 'plan'>;
  /** The queue that limits how many copies upload at once. Removals bypass it. */
  inTurn: LimitFunction;
  /**
   * Resolves for one copy in each turn of the event loop. At start-up every copy is planned afresh, and doing all that
   * in one turn would hold up everything else.
   */
  pace(): Promise<void>;
  clock: Clock;
  log: Log;
  /** Called once nothing of the copy is left in the bucket. */
  onGone(): void;
}

export interface CopyStatus {
  state: 'uploading' | 'ready' | 'retrying';
  progress: number;
  error: string | null;
}

function explain(failure: unknown): string {
  if (failure instanceof EvensongError) return failure.message;
  if (codeOf(failure) === 'ENOSPC') return 'The server’s disk is full. Free some space.';
  return 'Its sound could not be prepared. The server’s log has the cause.';
}

/** Brings one folder of the bucket into line with what `CopyStore` says it should hold, by one attempt at a time. */
export class Copy {
  readonly #options: CopyOptions;
  readonly #backoff = new Backoff(RETRY_SECONDS);
  #stop = new AbortController();
  #attempts: Promise<void> = Promise.resolve();
  #cancelRetry: Cancel = () => {};
  #status: CopyStatus = { state: 'ready', progress: 1, error: null };
  #isIdle = true;
  #isWithdrawn = false;

  constructor(options: CopyOptions) {
    this.#options = options;
  }

  get status(): CopyStatus {
    return this.#status;
  }

  /** Starts a new attempt, from what the store now says. Segments that are already uploaded are not sent again. */
  refresh(): void {
    this.#status = { state: 'uploading', progress: 0, error: null };
    this.#backoff.reset();
    this.#begin();
  }

  remove(): void {
    if (!this.#isWithdrawn) this.refresh();
    this.#isWithdrawn = true;
  }

  /** Deletes expired segments. If an attempt is under way or due, nothing is started, as that one will delete them. */
  tidy(): void {
    if (this.#isIdle) this.#begin();
  }

  close(): Promise<void> {
    this.#halt();
    return this.#attempts;
  }

  #halt(): void {
    this.#stop.abort();
    this.#cancelRetry();
  }

  #begin(): void {
    this.#halt();
    const halt = new AbortController();
    this.#stop = halt;
    this.#isIdle = false;
    this.#attempts = this.#attempts
      .then(() => this.#attempt(halt.signal))
      .catch((error: unknown) => {
        if (!halt.signal.aborted) this.#retry(error);
      });
  }

  async #attempt(halted: AbortSignal): Promise<void> {
    await this.#options.pace();
    halted.throwIfAborted();
    const { folder, store, catalogue, wallTime, onGone } = this.#options;
    const transfer = { ...this.#options, stop: new AbortController() };
    halted.addEventListener('abort', () => transfer.stop.abort());
    const record = store.get(folder);
    if (!record?.choice) return removeCopy(transfer).then(onGone);
    const plan = catalogue.plan(catalogue.snapshot(record.choice));
    if (plan.id !== record.version) {
      const done = await this.#turn(halted);
      await upload(transfer, plan, (progress) => halted.aborted || this.#advance(progress)).finally(done);
    }
    halted.throwIfAborted();
    this.#status = { state: 'ready', progress: 1, error: null };
    await removeSegments(transfer, store.segments(folder, wallTime()));
    halted.throwIfAborted();
    this.#backoff.reset();
    this.#isIdle = true;
  }

  /** Waits for a place among the uploads, and gives the function that frees it. Being halted ends the wait at once. */
  #turn(halted: AbortSignal): Promise<() => void> {
    return new Promise((resolve, reject) => {
      halted.addEventListener('abort', () => reject(halted.reason));
      void this.#options.inTurn(() => (halted.aborted ? undefined : new Promise<void>((done) => resolve(done))));
    });
  }

  #advance(progress: number): void {
    if (this.#status.state === 'retrying' && progress <= this.#status.progress) return;
    this.#status = { state: 'uploading', progress, error: null };
    this.#backoff.reset();
  }

  #retry(err: unknown): void {
    const { clock, log } = this.#options;
    const retrySeconds = this.#backoff.next();
    log.warn({ err, retrySeconds }, 'could not bring a copy in the bucket up to date');
    // If the copy is ready, only the deleting of old segments has failed, which the host need not be told of.
    if (this.#status.state !== 'ready') this.#status = { ...this.#status, state: 'retrying', error: explain(err) };
    this.#cancelRetry = clock.after(retrySeconds, () => this.#begin());
  }
}
