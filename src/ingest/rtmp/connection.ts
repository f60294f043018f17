import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import Flv, { type Packet } from 'node-media-server/src/protocol/flv.js';
import { type Pcm, SAMPLE_RATE, sampleCount } from '../../audio/pcm.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { Decoder } from '../decoder.ts';
import { AUDIO_TAG, bodyOf, VIDEO_TAG } from '../flv.ts';
import type { Admit, Source, SourceSink } from '../source.ts';
import { RtmpParser } from './parser.ts';
import { TimestampRecovery } from './timestamp-recovery.ts';

const RTMP_VERSION = 3;
const PUBLISH_WITHIN_SECONDS = 10;
const SILENT_FOR_SECONDS = 30;
const MAX_BYTES_WITHOUT_KEY = 64 << 10;
const MAX_UNSENT_BYTES = 64 << 10;
/** Half the window that the parser announces; some hardware encoders stop when it is not acknowledged. */
const ACKNOWLEDGE_BYTES = 2_500_000;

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
  readonly #socket: Socket;
  readonly #options: IngestOptions;
  readonly #parser: RtmpParser;
  readonly #stopWatching: Cancel;
  readonly #timestamps = new TimestampRecovery();
  #sink: SourceSink | undefined;
  #decoding: { decoder: Decoder; configuration: Buffer | undefined } | undefined;
  #acknowledged = 0;
  #closed: Promise<void> | undefined;

  constructor(socket: Socket, options: IngestOptions) {
    const { clock } = options;
    this.description = `${socket instanceof TLSSocket ? 'RTMPS' : 'RTMP'} from ${socket.remoteAddress}`;
    this.lastHeardAt = clock.now();
    this.#socket = socket;
    this.#options = options;
    this.#parser = new RtmpParser({
      publish: (streamKey) => {
        options.screen?.(socket.remoteAddress);
        this.#sink = options.admit(streamKey, this);
        this.lastHeardAt = clock.now();
      },
      unpublish: () => void this.close(),
    });
    this.#parser.onOutputCallback = (bytes) => socket.write(bytes);
    this.#parser.onPacketCallback = (packet) => this.#onPacket(packet);
    this.#stopWatching = clock.every(1, () => {
      const patience = this.#sink ? SILENT_FOR_SECONDS : PUBLISH_WITHIN_SECONDS;
      if (clock.now() - this.lastHeardAt >= patience) this.#drop(new Error(`no media for ${patience} s`));
    });
    socket
      .setNoDelay(true)
      .on('data', (bytes: Buffer) => this.#onBytes(bytes))
      .on('error', () => void this.close())
      .on('close', () => void this.close());
  }

  get publishing(): boolean {
    return this.#sink !== undefined;
  }

  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    this.#closed = this.#decoding?.decoder.close() ?? Promise.resolve();
    this.#stopWatching();
    this.#socket.destroy();
    this.#sink?.gone();
    return this.#closed;
  }

  #onBytes(bytes: Buffer): void {
    try {
      if (this.bytes === 0 && bytes[0] !== RTMP_VERSION) throw new Error('not RTMP');
      this.bytes += bytes.length;
      this.#parser.parserData(bytes);
      if (!this.#sink && this.bytes > MAX_BYTES_WITHOUT_KEY) throw new Error('too much data before a key');
      if (this.#socket.writableLength > MAX_UNSENT_BYTES) throw new Error('it does not read');
    } catch (error) {
      this.#drop(error);
      return;
    }
    if (this.bytes - this.#acknowledged < ACKNOWLEDGE_BYTES) return;
    this.#acknowledged = this.bytes;
    this.#parser.sendACK(this.bytes % 2 ** 32);
  }

  #onPacket(packet: Packet): void {
    if (!this.#sink || this.#closed) return;
    this.lastHeardAt = this.#options.clock.now();
    if (packet.size < 2) return;
    const time = packet.dts / 1000;
    if (packet.codec_type === VIDEO_TAG) this.#sink.picture?.({ time, body: bodyOf(packet) });
    if (packet.codec_type !== AUDIO_TAG) return;
    const tag = Flv.createMessage(packet);
    if (packet.flags !== 0) {
      this.#timestamps.sent(time);
      (this.#decoding?.decoder ?? this.#startDecoder(this.#sink)).write(tag);
      return;
    }
    // Some encoders repeat their configuration; only a new one needs a new decoder.
    const configuration = bodyOf(packet);
    if (!this.#decoding?.configuration?.equals(configuration)) this.#startDecoder(this.#sink, configuration, tag);
  }

  #startDecoder(sink: SourceSink, configuration?: Buffer, tag: Buffer = Buffer.alloc(0)): Decoder {
    void this.#decoding?.decoder.close();
    const header = Buffer.concat([Flv.createHeader(true, false), tag]);
    const onSound = (pcm: Pcm): void => sink.sound(pcm, this.#timestamps.received(sampleCount(pcm) / SAMPLE_RATE));
    const decoder = new Decoder({ ...this.#options, format: 'flv', header, onSound });
    this.#decoding = { decoder, configuration };
    return decoder;
  }

  #drop(error: unknown): void {
    const level = error instanceof EvensongError ? 'warn' : 'info';
    this.#options.log[level]({ peer: this.description, cause: messageOf(error) }, 'closed an RTMP connection');
    void this.close();
  }
}
