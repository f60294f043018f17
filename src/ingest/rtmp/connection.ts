import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import Flv from 'node-media-server/src/protocol/flv.js';
import { type Pcm, SAMPLE_RATE, sampleCount } from '../../audio/pcm.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { VIDEO_TAG } from '../../ffmpeg/flv-tags.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { Decoder } from '../decoder.ts';
import { type FlvTag, isAudioConfiguration } from '../flv.ts';
import type { Admit, Source, SourceSink } from '../source.ts';
import { RtmpParser } from './parser.ts';
import { TagPacer } from './tag-pacer.ts';
import { TimestampRecovery } from './timestamp-recovery.ts';

const RTMP_VERSION = 3;
const PUBLISH_WITHIN_SECONDS = 10;
/** TCP doubles its wait between tries, so a link that was down for 30 s can be silent for nearly twice as long. */
const SILENT_FOR_SECONDS = 60;
const MAX_BYTES_WITHOUT_KEY = 64 << 10;
const MAX_UNSENT_BYTES = 64 << 10;
/** Half the window that the parser announces; some hardware encoders stop when it is not acknowledged. */
const ACKNOWLEDGE_BYTES = 2_500_000;
const ACKNOWLEDGE_AFTER_HOLD_SECONDS = 1;

const STALLED = `Nothing came from the encoder for ${SILENT_FOR_SECONDS} seconds, so it was disconnected. Check it and its connection.`;
const brokenBy = (cause: string): string =>
  `The encoder was disconnected, because its stream could not be read (${cause}). Start it again.`;

export interface IngestOptions {
  /** Throws if this address may not publish. */
  screen?(address: string | undefined): void;
  admit: Admit;
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
}

/** One RTMP peer. It becomes a source once its key is accepted; until then its media is dropped. */
export class RtmpConnection implements Source {
  readonly description: string;
  lastHeardAt: number;
  bytes = 0;
  /** Resolves once it is closed, which is later than its socket if some of what it sent was still to be played. */
  readonly ended: Promise<void>;
  readonly #socket: Socket;
  readonly #options: IngestOptions;
  readonly #parser: RtmpParser;
  readonly #stopWatching: Cancel;
  readonly #timestamps = new TimestampRecovery();
  #sink: SourceSink | undefined;
  #pacer: TagPacer | undefined;
  #decoding: { decoder: Decoder; configuration: Buffer | undefined } | undefined;
  #acknowledged = 0;
  #isHungUp = false;
  #fault: string | undefined;
  #closed: Promise<void> | undefined;
  #onEnded = (): void => {};

  constructor(socket: Socket, options: IngestOptions) {
    const { clock } = options;
    this.description = `${socket instanceof TLSSocket ? 'RTMPS' : 'RTMP'} from ${socket.remoteAddress}`;
    this.lastHeardAt = clock.now();
    this.#socket = socket;
    this.#options = options;
    this.ended = new Promise((resolve) => {
      this.#onEnded = resolve;
    });
    this.#parser = new RtmpParser({
      publish: (streamKey) => {
        if (this.#isHungUp) throw new Error('a publish after the end');
        options.screen?.(socket.remoteAddress);
        this.#sink = options.admit(streamKey, this);
        this.#pacer = new TagPacer({ clock, input: socket, pass: (tag) => this.#guard(() => this.#onTag(tag)) });
        this.lastHeardAt = clock.now();
      },
      media: (tag) => this.#isHungUp || this.#pacer?.push(tag),
      unpublish: () => this.#hangUp(),
    });
    this.#parser.onOutputCallback = (bytes) => socket.write(bytes);
    this.#stopWatching = clock.every(1, () => this.#watch());
    socket
      .setNoDelay(true)
      .on('data', (bytes: Buffer) => this.#guard(() => this.#onBytes(bytes)))
      .on('error', () => this.#hangUp())
      .on('close', () => this.#hangUp());
  }

  get publishing(): boolean {
    return this.#sink !== undefined;
  }

  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    this.#closed = (this.#decoding?.decoder.close() ?? Promise.resolve()).then(this.#onEnded);
    this.#isHungUp = true;
    this.#stopWatching();
    this.#pacer?.close();
    this.#socket.destroy();
    this.#sink?.gone(this.#fault);
    return this.#closed;
  }

  /** Takes no more from the sender, and closes once the last of its sound has been passed on. */
  #hangUp(): void {
    if (this.#isHungUp) return;
    this.#isHungUp = true;
    this.#stopWatching();
    this.#socket.destroy();
    if (!this.#pacer) void this.close();
    this.#pacer?.whenEmpty(async () => {
      await this.#decoding?.decoder.finish();
      await this.close();
    });
  }

  #watch(): void {
    this.#acknowledge();
    const patience = this.#sink ? SILENT_FOR_SECONDS : PUBLISH_WITHIN_SECONDS;
    if (this.#options.clock.now() - this.lastHeardAt < patience) return;
    this.#drop(new Error(`no media for ${patience} s`), STALLED);
  }

  #onBytes(bytes: Buffer): void {
    if (this.bytes === 0 && bytes[0] !== RTMP_VERSION) throw new Error('not RTMP');
    this.bytes += bytes.length;
    this.#parser.parserData(bytes);
    if (!this.#sink && this.bytes > MAX_BYTES_WITHOUT_KEY) throw new Error('too much data before a key');
    if (this.#socket.writableLength > MAX_UNSENT_BYTES) throw new Error('it does not read');
    this.#acknowledge();
  }

  #acknowledge(): void {
    if (this.bytes - this.#acknowledged < ACKNOWLEDGE_BYTES) return;
    // A sender that is held back may have written its last byte and closed its socket. Anything sent to it then resets
    // the connection, and what its system had yet to deliver is lost.
    const sinceHeld = this.#options.clock.now() - (this.#pacer?.heldAt ?? Number.NEGATIVE_INFINITY);
    if (sinceHeld < ACKNOWLEDGE_AFTER_HOLD_SECONDS) return;
    this.#acknowledged = this.bytes;
    this.#parser.sendACK(this.bytes % 2 ** 32);
  }

  #onTag({ type, milliseconds, body }: FlvTag): void {
    if (!this.#sink) return;
    this.lastHeardAt = this.#options.clock.now();
    if (body.length < 2) return;
    const time = milliseconds / 1000;
    if (type === VIDEO_TAG) {
      this.#sink.picture?.({ time, body });
      return;
    }
    const tag = Flv.createMessage({ codec_type: type, dts: milliseconds, size: body.length, data: body });
    if (!isAudioConfiguration(body)) {
      this.#timestamps.sent(time);
      (this.#decoding?.decoder ?? this.#startDecoder(this.#sink)).write(tag);
      return;
    }
    // Some encoders repeat their configuration; only a new one needs a new decoder.
    if (!this.#decoding?.configuration?.equals(body)) this.#startDecoder(this.#sink, body, tag);
  }

  #startDecoder(sink: SourceSink, configuration?: Buffer, tag: Buffer = Buffer.alloc(0)): Decoder {
    void this.#decoding?.decoder.close();
    const header = Buffer.concat([Flv.createHeader(true, false), tag]);
    const onSound = (pcm: Pcm): void => sink.sound(pcm, this.#timestamps.received(sampleCount(pcm) / SAMPLE_RATE));
    const decoder = new Decoder({ ...this.#options, format: 'flv', header, onSound, onNotice: sink.notice });
    this.#decoding = { decoder, configuration };
    return decoder;
  }

  #guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#drop(error, brokenBy(messageOf(error)));
    }
  }

  #drop(error: unknown, fault: string): void {
    if (this.#isHungUp) return;
    const level = this.#sink || error instanceof EvensongError ? 'warn' : 'info';
    this.#options.log[level]({ peer: this.description, cause: messageOf(error) }, 'closed an RTMP connection');
    this.#fault = fault;
    this.#hangUp();
  }
}
