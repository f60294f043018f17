import type { WebSocket } from 'ws';
import type { Pcm } from '../../audio/pcm.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { RateLimit } from '../../base/rate-limit.ts';
import { type MicrophoneAnswer, PIECE_LABEL_BYTES, readPieceLabel } from '../../contract/microphone-socket.ts';
import type { Source, SourceSink } from '../source.ts';
import {
  MAX_MESSAGES_PER_SECOND,
  MAX_SILENT_SECONDS,
  NORMAL_CLOSURE,
  POLICY_VIOLATION,
  reportRefusal,
  SILENT,
  TOO_MANY_MESSAGES,
} from './connection.ts';
import type { NumberedSound, NumberedSoundOutlet } from './numbered-sound.ts';

const GAP_SHOWN_SECONDS = 60;
const GAP = 'A browser was cut off for too long, so some of what was said was left out.';
const MAX_UNSENT_BYTES = 64_000;

export interface ResumableSourceOptions {
  clock: Clock;
  log: Log;
  peer: string | undefined;
  /** The same on each of a sender's connections. */
  senderId: string | undefined;
  admit(source: Source): SourceSink;
  /** Whether to tell the sender that the host has muted them. */
  isMuted?(): boolean;
  /** Called once it is admitted, for the sound that it is to continue. */
  takeUp(): NumberedSound;
  /** Called when an admitted connection is over. */
  onLeft(): void;
}

/** One connection of a browser that numbers its sound. docs/microphone.md has the protocol. */
export class ResumableSource implements Source, NumberedSoundOutlet {
  readonly description: string;
  readonly senderId: string | undefined;
  readonly isBrowser = true;
  isMusic = false;
  lastHeardAt: number;
  bytes = 0;
  readonly #socket: WebSocket;
  readonly #options: ResumableSourceOptions;
  /** The burst has room for all that a browser keeps, at 20 pieces a second. */
  readonly #messages = new RateLimit(MAX_MESSAGES_PER_SECOND, 1000);
  readonly #stopWatching: Cancel;
  #sink: SourceSink | undefined;
  #sound: NumberedSound | undefined;
  #gapAt: number | undefined;
  #hasLeft = false;

  constructor(socket: WebSocket, options: ResumableSourceOptions) {
    this.description = `A browser at ${options.peer}`;
    this.senderId = options.senderId;
    this.lastHeardAt = options.clock.now();
    this.#socket = socket;
    this.#options = options;
    this.#stopWatching = options.clock.every(1, () => this.#watch());
    socket.on('close', () => this.leave()).on('message', (data: Buffer, isBinary) => this.#onMessage(data, isBinary));
    try {
      this.#sink = options.admit(this);
      this.#sound = options.takeUp();
      this.#sound.sendTo(this);
      this.acknowledge();
    } catch (error) {
      this.refuse(error);
    }
  }

  /** Once it has left, this gives up its sound, unless another connection has taken that up. */
  async close(reason?: string): Promise<void> {
    if (!this.#hasLeft) {
      if (reason) this.#send({ refused: reason });
      this.#socket.close(NORMAL_CLOSURE, reason);
      this.leave();
    }
    if (!this.#sound?.hasOutlet) await this.#sound?.close();
  }

  /** Gives up the connection and the slot, but leaves the sound for another connection to continue. */
  leave(fault?: string): void {
    if (this.#hasLeft) return;
    this.#hasLeft = true;
    this.#stopWatching();
    if (this.#socket.readyState === this.#socket.OPEN) this.#socket.terminate();
    this.#sound?.sendTo(undefined);
    this.#sink?.gone(fault);
    if (this.#sound) this.#options.onLeft();
  }

  sound(pcm: Pcm, isMusic: boolean, sungAt?: number): void {
    this.isMusic = isMusic;
    this.#sink?.sound(pcm);
    if (sungAt !== undefined) this.#sink?.sung?.(sungAt);
  }

  acknowledge(): void {
    if (!this.#sound || this.#socket.bufferedAmount > MAX_UNSENT_BYTES) return;
    const { clock, isMuted } = this.#options;
    this.#send({ received: this.#sound.received, time: clock.now(), ...(isMuted?.() && { muted: true }) });
  }

  noteGap(): void {
    this.#gapAt = this.#options.clock.now();
    this.#options.log.warn(
      { peer: this.description },
      'a microphone was cut off for too long, and left out some sound',
    );
    this.#sink?.notice?.(GAP);
  }

  refuse(error: unknown): void {
    const refused = reportRefusal(this.#options.log, this.description, error);
    this.#send(this.#sound ? { refused, startAgain: true } : { refused });
    this.#socket.close(POLICY_VIOLATION);
    this.leave(refused);
    void this.#sound?.close();
  }

  #send(answer: MicrophoneAnswer): void {
    this.#socket.send(JSON.stringify(answer));
  }

  #onMessage(data: Buffer, isBinary: boolean): void {
    if (this.#hasLeft) return;
    const { clock, log } = this.#options;
    const label = isBinary ? readPieceLabel(data) : undefined;
    this.lastHeardAt = clock.now();
    try {
      if (!label) throw new EvensongError('invalid', 'This socket takes only numbered sound, in binary messages.');
      if (!this.#messages.allows(clock.now())) throw new EvensongError('too-many', TOO_MANY_MESSAGES);
      if (this.bytes === 0 && label.number > 1) {
        log.info({ peer: this.description, lateSeconds: clock.now() - label.capturedAt }, 'a microphone came back');
      }
      this.bytes += data.length;
      this.#sound?.take(label, data.subarray(PIECE_LABEL_BYTES));
      if (!this.#hasLeft) this.acknowledge();
    } catch (error) {
      this.refuse(error);
    }
  }

  #watch(): void {
    const now = this.#options.clock.now();
    if (now > (this.#gapAt ?? now) + GAP_SHOWN_SECONDS) this.#sink?.notice?.('');
    if (now - this.lastHeardAt >= MAX_SILENT_SECONDS) this.leave(SILENT);
    else this.acknowledge();
  }
}
