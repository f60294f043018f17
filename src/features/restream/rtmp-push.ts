import { once } from 'node:events';
import type { Socket } from 'node:net';
import type { Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../../ffmpeg/process.ts';
import { FRAME_RATE } from '../../video/rendition.ts';
import { type AddressRule, connect } from './connect.ts';
import { type Target, withoutSecrets } from './destination.ts';
import { openTunnel } from './tunnel.ts';

const TICK_SECONDS = 0.1;
/**
 * How long ffmpeg may make no progress. It is counted in ticks and not in time, so that a pause of this whole process
 * is not blamed on the destination.
 */
const PATIENCE_TICKS = 15 / TICK_SECONDS;
const MAX_BEHIND_TICKS = 10 / TICK_SECONDS;
/**
 * A connection counts as live only after this long: some servers accept any key, and hang up on a wrong one a moment
 * later.
 */
const PROBATION_TICKS = 1.5 / TICK_SECONDS;
const LONGEST_QUOTE = 200;

const NO_ANSWER = 'The service does not answer. Check the server address.';
const STALLED = 'The sending came to a stop.';
const TOO_SLOW =
  'The service is not taking the broadcast fast enough. This server’s internet connection may be too slow.';
const LOST = 'The connection to the service was lost.';
const REFUSED = 'The service did not accept the broadcast. Check the stream key, and that nothing else is using it.';

export interface RtmpPushOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  allows: AddressRule;
  target: Target;
  /** FLV, as it is made. */
  feed: { read(): Buffer; readonly done: boolean };
  /** The destination has accepted the key. */
  onLive(): void;
}

function pushArguments({ url, key }: Target, port: number): string[] {
  const { pathname, search } = new URL(url);
  return [
    ...['-progress', 'pipe:1', '-analyzeduration', '500000', '-f', 'flv', '-i', 'pipe:0'],
    ...['-c', 'copy', '-r', String(FRAME_RATE), '-flvflags', 'no_duration_filesize', '-flush_packets', '1'],
    ...['-rtmp_tcurl', url, '-rtmp_app', `${pathname.slice(1)}${search}`, '-rtmp_playpath', key],
    ...['-f', 'flv', `rtmp://127.0.0.1:${port}`],
  ];
}

/** One connection to a destination, through an ffmpeg that only copies. */
export class RtmpPush {
  /**
   * Resolves once no socket or process is left. Its value is the fault, unless the stream ended or `close` was called.
   */
  readonly ended: Promise<unknown>;
  readonly #options: RtmpPushOptions;
  readonly #stop = new AbortController();
  /**
   * The bytes written in each recent tick. If more than their sum is still unsent, the destination is too far behind.
   */
  readonly #written: number[] = [];
  #link: { remote: Socket; process: FfmpegProcess } | undefined;
  #live = false;
  #ticks = 0;
  #movedAt = 0;

  constructor(options: RtmpPushOptions) {
    this.#options = options;
    this.ended = this.#run();
  }

  get live(): boolean {
    return this.#live;
  }

  async close(): Promise<void> {
    this.#stop.abort(null);
    await this.ended;
  }

  async #run(): Promise<unknown> {
    const { signal } = this.#stop;
    const stopTicking = this.#options.clock.every(TICK_SECONDS, () => this.#tick());
    try {
      await this.#send(signal);
      return undefined;
    } catch (error) {
      return signal.aborted ? signal.reason : error;
    } finally {
      stopTicking();
      this.#stop.abort();
    }
  }

  async #send(signal: AbortSignal): Promise<void> {
    const { ffmpeg, target, allows, feed, onLive } = this.#options;
    const remote = await connect(new URL(target.url), allows, signal);
    const port = await openTunnel(remote, signal);
    const process = startFfmpeg(ffmpeg, pushArguments(target, port), { signal, priority: 'video' });
    this.#link = { remote, process };
    let allowedAt: number | undefined;
    // ffmpeg reports its progress only once it has been allowed to publish.
    process.stdout.on('data', () => {
      this.#movedAt = this.#ticks;
      allowedAt ??= this.#ticks;
      if (this.#live || this.#ticks < allowedAt + PROBATION_TICKS || remote.destroyed) return;
      this.#live = true;
      onLive();
    });
    const { outcome, log } = await process.exited;
    if (outcome !== 'finished' || !feed.done) throw this.#faultOf(withoutSecrets(log, target));
    if (!remote.destroyed) await once(remote, 'close', { signal });
  }

  #faultOf(log: string): EvensongError {
    const said = /Server error: (.+)/.exec(log)?.[1]?.slice(0, LONGEST_QUOTE);
    const message = `${this.#live ? LOST : REFUSED}${said ? ` It said: “${said}”` : ''}`;
    return new EvensongError('unavailable', message, { cause: log });
  }

  #tick(): void {
    if (++this.#ticks > this.#movedAt + PATIENCE_TICKS) this.#fail(this.#live ? STALLED : NO_ANSWER);
    if (!this.#link?.process.stdin.writable) return;
    const { remote, process } = this.#link;
    const { feed } = this.#options;
    const bytes = feed.read();
    if (bytes.length > 0) process.stdin.write(bytes);
    if (feed.done) process.stdin.end();
    this.#written.push(bytes.length);
    if (this.#written.length <= MAX_BEHIND_TICKS) return;
    this.#written.shift();
    // The backlog is not judged before the push is live. Until then `PATIENCE_TICKS` bounds it.
    const unsent = this.#live ? remote.writableLength : 0;
    if (unsent > this.#written.reduce((sum, size) => sum + size)) this.#fail(TOO_SLOW);
  }

  #fail(reason: string): void {
    this.#stop.abort(new EvensongError('unavailable', reason));
  }
}
