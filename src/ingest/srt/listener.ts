import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import type { Clock } from '../../base/clock.ts';
import { codeOf, EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { wait } from '../../base/wait.ts';
import { type Ffmpeg, runFfmpeg } from '../../ffmpeg/process.ts';
import { RAW_BYTES, startReceiver } from '../receiver.ts';
import type { Source, SourceSink } from '../source.ts';
import { StreamSource } from '../stream-source.ts';

const LOOPBACK = '127.0.0.1';
const MAX_CALLERS = 16;
const SEND_WITHIN_SECONDS = 10;
const RETRY_SECONDS = 0.5;
/** By default SRT drops a packet that is later than its latency. The mixer would rather have it late. */
const KEEP_LATE_PACKETS = ['-tlpktdrop', '0'];
/** A control packet of type 0, and the 48 bytes of a handshake. */
const HANDSHAKE = { start: 0x8000_0000, bytes: 64 };

export interface SrtOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  passphrase: string;
  /** Throws if this address may not publish. */
  screen(address: string): void;
  admit(source: Source): SourceSink;
}

interface Caller {
  address: string;
  bytes: number;
  /** A loopback socket for this caller alone, so that ffmpeg sees each caller as a peer of its own. */
  socket: Socket;
}

export async function checkSrt(ffmpeg: Ffmpeg): Promise<void> {
  if (/^\s*srt\s*$/m.test(String(await runFfmpeg(ffmpeg, ['-protocols'])))) return;
  throw new EvensongError('unavailable', 'This server’s ffmpeg has no SRT. Install a full ffmpeg, or use RTMP.');
}

export async function bindUdp(host: string, port: number): Promise<Socket> {
  const socket = createSocket({ type: isIPv6(host) ? 'udp6' : 'udp4', recvBufferSize: 1 << 20 });
  try {
    await once(socket.bind(port, host), 'listening');
    // A datagram that cannot be sent is lost like any other, and SRT sends it again.
    return socket.on('error', () => {});
  } catch (cause) {
    socket.close();
    const advice = 'Stop the program that has it, or choose others with --srt-ports.';
    throw new EvensongError('unavailable', `UDP port ${port} cannot be used (${codeOf(cause)}). ${advice}`, { cause });
  }
}

/**
 * One room's SRT port. ffmpeg speaks the protocol, on loopback, and datagrams are passed to and fro: that way callers'
 * addresses can be checked, and no process runs until someone calls.
 */
export class SrtIngest {
  readonly #socket: Socket;
  readonly #options: SrtOptions;
  readonly #callers = new Map<string, Caller>();
  readonly #stop = new AbortController();
  #answering: Promise<void> | undefined;
  #innerPort: number | undefined;
  #calledAt = 0;

  /** Takes over `socket`. */
  constructor(socket: Socket, options: SrtOptions) {
    this.#socket = socket.on('message', (packet, from) => this.#onPacket(packet, from));
    this.#options = options;
  }

  async close(): Promise<void> {
    if (!this.#stop.signal.aborted) this.#socket.close();
    this.#stop.abort();
    await this.#answering;
  }

  #onPacket(packet: Buffer, from: RemoteInfo): void {
    const caller = this.#callers.get(`${from.address} ${from.port}`) ?? this.#welcome(packet, from);
    if (!caller) return;
    caller.bytes += packet.length;
    this.#answering ??= this.#answer();
    // Until ffmpeg is listening, packets are dropped. The caller repeats its handshake, so that does no harm.
    if (this.#innerPort) caller.socket.send(packet, this.#innerPort, LOOPBACK);
  }

  #welcome(packet: Buffer, { address, port }: RemoteInfo): Caller | undefined {
    if (port === 0 || packet.length < HANDSHAKE.bytes || packet.readUInt32BE(0) !== HANDSHAKE.start) return undefined;
    try {
      this.#options.screen(address);
    } catch {
      return undefined;
    }
    if (this.#callers.size >= MAX_CALLERS) {
      // The oldest caller is forgotten to make room, unless it is the one that is sending the stream.
      const sender = this.#sender();
      const [oldest] = [...this.#callers].find(([, caller]) => caller !== sender) ?? [];
      this.#forget(oldest);
    }
    const socket = createSocket('udp4').on('error', () => {});
    socket.bind(0, LOOPBACK).on('message', (reply) => {
      if (!this.#stop.signal.aborted) this.#socket.send(reply, port, address);
    });
    this.#calledAt = this.#options.clock.now();
    const caller = { address, bytes: 0, socket };
    this.#callers.set(`${address} ${port}`, caller);
    return caller;
  }

  #forget(key = ''): void {
    this.#callers.get(key)?.socket.close();
    this.#callers.delete(key);
  }

  #sender(): Caller | undefined {
    return [...this.#callers.values()].sort((a, b) => b.bytes - a.bytes)[0];
  }

  async #answer(): Promise<void> {
    const { clock, log } = this.#options;
    try {
      await this.#listen();
    } catch (error) {
      log.warn({ cause: messageOf(error) }, 'closed an SRT connection');
    }
    this.#innerPort = undefined;
    await wait(clock, RETRY_SECONDS, this.#stop.signal);
    for (const key of this.#callers.keys()) this.#forget(key);
    this.#answering = undefined;
  }

  async #listen(): Promise<void> {
    const { ffmpeg, clock, log, passphrase } = this.#options;
    const spare = await bindUdp(LOOPBACK, 0);
    this.#innerPort = spare.address().port;
    await once(spare.close(), 'close');
    const address = `srt://${LOOPBACK}:${this.#innerPort}`;
    const listening = ['-mode', 'listener', '-passphrase', passphrase];
    const input = [...RAW_BYTES.input, ...KEEP_LATE_PACKETS, ...listening, '-i', address];
    const listener = startReceiver(ffmpeg, input, RAW_BYTES.output);
    const { signal } = this.#stop;
    // Aborted, to end the wait below, at the first bytes, at ffmpeg's exit, or on closing.
    const waited = new AbortController();
    listener.stdout.once('readable', () => waited.abort());
    let source: StreamSource | undefined;
    const hangUp = (): void => {
      waited.abort();
      void source?.close();
    };
    signal.addEventListener('abort', hangUp);
    try {
      const secondsLeft = (): number => this.#calledAt + SEND_WITHIN_SECONDS - clock.now();
      while (!signal.aborted && !waited.signal.aborted && secondsLeft() > 0)
        await wait(clock, secondsLeft(), waited.signal);
      if (signal.aborted) return;
      const description = `SRT from ${this.#sender()?.address}`;
      if (listener.stdout.readableLength === 0) {
        log.info({ peer: description }, 'an SRT caller sent nothing: its passphrase may be wrong');
        return;
      }
      source = new StreamSource({ ...this.#options, description });
      // It has shown the passphrase, so the desk can tell the host of a stream that never has any sound.
      source.enter();
      await source.play(listener.stdout);
    } finally {
      signal.removeEventListener('abort', hangUp);
      await listener.close();
    }
  }
}
