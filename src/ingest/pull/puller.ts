import type { AddressRules } from '../../access/address-rules.ts';
import { Backoff } from '../../base/backoff.ts';
import type { Clock } from '../../base/clock.ts';
import { codeOf, EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { wait } from '../../base/wait.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { checkedLookup, isPublicAddress, portOf, type RequestRules } from '../../net/download.ts';
import type { Source, SourceSink } from '../source.ts';
import { MAX_STALL_SECONDS, StreamSource } from '../stream-source.ts';
import { openOrigin, originOf } from './open.ts';
import type { Origin } from './origin.ts';

const RETRY_SECONDS = { first: 0.5, max: 15 };
/** After a connection that lasted this long, the waits begin again from the shortest. */
const STEADY_SECONDS = 30;
const IDLE_SECONDS = 10;
const STOPPED = 'The stream has stopped.';
const PRIVATE = 'This leads to a private address. Ask the admin to allow it.';
const ELSEWHERE = 'This leads on to a private address that the admin has not allowed. Give the stream’s own address.';

export interface PullerOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  addresses: Pick<AddressRules, 'check'>;
  settings: { allowPrivateUrls?: boolean };
  room: { readonly record: { video: boolean }; admit(source: Source): SourceSink };
  url: URL;
  /**
   * Whether the admin has allowed a private address. That covers the address and port of `url`, but not any that a
   * redirect or a playlist leads to.
   */
  allowPrivate: boolean;
  /** It was a recording, and has been played to its end. */
  onFinished(): void;
}

/** Keeps one room supplied from one address, for as long as it is open. */
export class Puller {
  /** Why the last try ended. */
  fault: string | undefined;
  readonly #options: PullerOptions;
  readonly #stop = new AbortController();
  readonly #running: Promise<void>;
  #attempt: { source: StreamSource; stop: AbortController } | undefined;
  #wasLive = false;

  constructor(options: PullerOptions) {
    this.#options = options;
    this.#running = this.#run();
  }

  get onAir(): boolean {
    return this.#attempt?.source.onAir ?? false;
  }

  async close(): Promise<void> {
    this.#stop.abort();
    this.#attempt?.stop.abort();
    await Promise.all([this.#attempt?.source.close(), this.#running]);
  }

  async #run(): Promise<void> {
    const { clock, log, url, onFinished } = this.#options;
    const { signal } = this.#stop;
    const backoff = new Backoff(RETRY_SECONDS);
    while (!signal.aborted) {
      const startedAt = clock.now();
      const fault = await this.#pull().catch((error: unknown) => this.#explain(error));
      if (signal.aborted) return;
      if (fault === undefined) return onFinished();
      if (fault !== this.fault) log.warn({ from: originOf(url), cause: fault }, 'a pull failed and is being retried');
      this.fault = fault;
      if (clock.now() - startedAt > STEADY_SECONDS) backoff.reset();
      await wait(clock, backoff.next(), signal);
    }
  }

  /** Returns why it has to be tried again, if it has to. */
  async #pull(): Promise<string | undefined> {
    const { room, url } = this.#options;
    const stop = new AbortController();
    const source: StreamSource = new StreamSource({
      ...this.#options,
      description: `Pulled from ${originOf(url)}`,
      patienceSeconds: MAX_STALL_SECONDS,
      admit: () => {
        const sink = room.admit(source);
        this.fault = undefined;
        return sink;
      },
    });
    this.#attempt = { source, stop };
    let origin: Origin | undefined;
    try {
      const context = { ...this.#options, rules: await this.#rules(), wantsPicture: room.record.video };
      origin = await openOrigin(url, { ...context, signal: stop.signal, onTitle: (text) => source.setTitle(text) });
      origin.stream.on('error', () => {});
      // The playlist of a live stream that has stopped looks like a recording of its last seconds, which must not be
      // played again.
      if (origin.finite && this.#wasLive) return STOPPED;
      this.#wasLive = !origin.finite;
      await source.play(origin.stream);
      return origin.finite ? undefined : STOPPED;
    } finally {
      stop.abort();
      origin?.stream.destroy();
      await Promise.all([source.close(), origin?.closed]);
    }
  }

  async #rules(): Promise<RequestRules> {
    const { url, allowPrivate, addresses, settings } = this.#options;
    const own = new Set<string>();
    if (allowPrivate) await checkedLookup(url, { allows: (address) => own.add(address).has(address) });
    const allows = (address: string, port: number): boolean => {
      addresses.check('publish', address);
      if (isPublicAddress(address) || settings.allowPrivateUrls || (own.has(address) && port === portOf(url)))
        return true;
      throw new EvensongError('forbidden', allowPrivate ? ELSEWHERE : PRIVATE);
    };
    return { allows, idleSeconds: IDLE_SECONDS };
  }

  #explain(error: unknown): string {
    if (error instanceof EvensongError) return error.message;
    const why = codeOf(error) ?? messageOf(error);
    return `${originOf(this.#options.url)} gave no stream (${why}). Check the address, and that it is switched on.`;
  }
}
