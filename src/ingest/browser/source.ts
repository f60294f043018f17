import type { WebSocket } from 'ws';
import { type Pcm, SAMPLE_RATE, sampleCount } from '../../audio/pcm.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { RateLimit } from '../../base/rate-limit.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { Decoder } from '../decoder.ts';
import type { Source, SourceSink } from '../source.ts';
import {
  MAX_MESSAGES_PER_SECOND,
  MAX_SILENT_SECONDS,
  NORMAL_CLOSURE,
  POLICY_VIOLATION,
  reportRefusal,
  SILENT,
  TOO_FAST,
  TOO_MANY_MESSAGES,
} from './connection.ts';
import type { BrowserFormat } from './containers.ts';

export const MAX_CHUNK_BYTES = 256 << 10;

const DECODER_LOST = 'The sound from the browser could not be decoded. Go live again.';
/** A sender that is this far ahead of twice real time is sending a file and not a microphone, and is refused. */
const MAX_AHEAD_SECONDS = 20;

export interface BrowserSourceOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  format: BrowserFormat;
  peer: string | undefined;
  admit(source: Source): SourceSink;
}

/**
 * A browser's microphone: one recording, sent in pieces as it is made. The page is sent `{ onAir: true }` every second,
 * or `{ refused }` once. A recording cannot be taken up in the middle, so after any fault the page connects afresh.
 */
export class BrowserSource implements Source {
  readonly description: string;
  readonly isBrowser = true;
  lastHeardAt: number;
  bytes = 0;
  readonly #socket: WebSocket;
  readonly #options: BrowserSourceOptions;
  readonly #connectedAt: number;
  readonly #messages = new RateLimit(MAX_MESSAGES_PER_SECOND, 500);
  readonly #decoder: Decoder;
  readonly #stopWatching: Cancel;
  #sink: SourceSink | undefined;
  #seconds = 0;
  #fault: string | undefined;
  #closed: Promise<void> | undefined;

  constructor(socket: WebSocket, options: BrowserSourceOptions) {
    this.description = `A browser at ${options.peer}`;
    this.#connectedAt = options.clock.now();
    this.lastHeardAt = this.#connectedAt;
    this.#socket = socket;
    this.#options = options;
    this.#decoder = new Decoder({
      ...options,
      header: Buffer.alloc(0),
      onSound: (pcm) => this.#onSound(pcm),
      onLost: () => this.#drop(DECODER_LOST),
    });
    this.#stopWatching = options.clock.every(1, () => this.#watch());
    socket
      .on('close', () => void this.close())
      .on('message', (data: Buffer, isBinary) => this.#onMessage(data, isBinary));
    try {
      this.#sink = options.admit(this);
      this.#watch();
    } catch (error) {
      this.#refuse(error);
    }
  }

  close(reason?: string): Promise<void> {
    if (this.#closed) return this.#closed;
    this.#closed = this.#decoder.close();
    this.#stopWatching();
    if (reason) this.#socket.send(JSON.stringify({ refused: reason }));
    this.#socket.close(reason ? NORMAL_CLOSURE : undefined, reason);
    this.#sink?.gone(this.#fault);
    return this.#closed;
  }

  #onMessage(data: Buffer, isBinary: boolean): void {
    if (this.#closed) return;
    this.lastHeardAt = this.#options.clock.now();
    this.bytes += data.length;
    if (!isBinary) this.#refuse(new EvensongError('invalid', 'This socket takes only sound, in binary messages.'));
    else if (this.#messages.allows(this.lastHeardAt)) this.#decoder.write(data);
    else this.#refuse(new EvensongError('too-many', TOO_MANY_MESSAGES));
  }

  #onSound(pcm: Pcm): void {
    if (this.#closed) return;
    this.#seconds += sampleCount(pcm) / SAMPLE_RATE;
    const maxSeconds = 2 * (this.#options.clock.now() - this.#connectedAt) + MAX_AHEAD_SECONDS;
    if (this.#seconds <= maxSeconds) this.#sink?.sound(pcm);
    else this.#refuse(new EvensongError('too-many', TOO_FAST));
  }

  #watch(): void {
    if (this.#options.clock.now() - this.lastHeardAt >= MAX_SILENT_SECONDS) this.#drop(SILENT);
    else this.#socket.send(JSON.stringify({ onAir: true }));
  }

  #refuse(error: unknown): void {
    const refused = reportRefusal(this.#options.log, this.description, error);
    this.#socket.send(JSON.stringify({ refused }));
    this.#socket.close(POLICY_VIOLATION);
    this.#drop(refused);
  }

  #drop(fault: string): void {
    this.#fault = fault;
    void this.close();
  }
}
