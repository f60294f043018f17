import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:dgram';
import pLimit from 'p-limit';
import type { AddressRules } from '../../access/address-rules.ts';
import type { Clock } from '../../base/clock.ts';
import { EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import type { Database } from '../../store/database.ts';
import type { Source, SourceSink } from '../source.ts';
import { bindUdp, checkSrt, SrtIngest } from './listener.ts';
import { type SavedSrtPort, SrtPortStore } from './port-store.ts';

const NOT_OFFERED = 'SRT is off on this server. Ask the operator to start it with --srt-ports.';
const ALL_TAKEN = 'Every SRT port is taken. Switch SRT off in another room, or ask the operator to widen --srt-ports.';

export interface SrtPortsOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  database: Database;
  addresses: Pick<AddressRules, 'check'>;
  settings: { host: string; srtPorts?: [number, number] };
  /** Puts a caller on the air in a room, or throws. */
  admit(roomId: string, source: Source): SourceSink;
}

export interface SrtPort extends SavedSrtPort {
  /** Why it could not be opened when the server started. */
  fault?: string;
}

/** Which room has which SRT port. A room keeps its port, since it is typed into equipment. */
export class SrtPorts {
  readonly #options: SrtPortsOptions;
  readonly #ports = new Map<string, SrtPort & { ingest?: SrtIngest }>();
  /** Ports are opened and closed one at a time, so that two rooms cannot pick the same free port. */
  readonly #inTurn = pLimit(1);
  readonly #store: SrtPortStore;
  #hasSrt = false;

  constructor(options: SrtPortsOptions) {
    this.#store = new SrtPortStore(options.database);
    this.#options = options;
    for (const { room, ...saved } of this.#store.all()) {
      this.#ports.set(room, saved);
      void this.#inTurn(() => this.#restore(room, saved));
    }
  }

  get offered(): boolean {
    return this.#options.settings.srtPorts !== undefined;
  }

  of(roomId: string): SrtPort | undefined {
    return this.#ports.get(roomId);
  }

  /** Changes nothing for a room whose port is open. */
  open(roomId: string): Promise<void> {
    return this.#inTurn(async () => {
      const present = this.#ports.get(roomId);
      if (present?.ingest) return;
      const socket = await this.#bindSpare(roomId);
      const opened = {
        port: socket.address().port,
        passphrase: present?.passphrase ?? randomBytes(12).toString('hex'),
      };
      try {
        this.#store.save(roomId, opened);
      } catch (error) {
        socket.close();
        throw error;
      }
      this.#serve(roomId, opened, socket);
    });
  }

  /** Disconnects the sender, and forgets the passphrase. */
  remove(roomId: string): Promise<void> {
    return this.#inTurn(() => {
      this.#store.delete(roomId);
      return this.#release(roomId);
    });
  }

  /** For a room that has been deleted, and its row with it. */
  forget(roomId: string): void {
    if (this.#ports.has(roomId)) void this.#inTurn(() => this.#release(roomId));
  }

  async close(): Promise<void> {
    await this.#inTurn(() => Promise.all([...this.#ports.keys()].map((id) => this.#release(id))));
  }

  #range(): [number, number] {
    const { srtPorts } = this.#options.settings;
    if (!srtPorts) throw new EvensongError('conflict', NOT_OFFERED);
    return srtPorts;
  }

  async #checkFfmpeg(): Promise<void> {
    if (!this.#hasSrt) await checkSrt(this.#options.ffmpeg);
    this.#hasSrt = true;
  }

  async #bindSpare(roomId: string): Promise<Socket> {
    const { settings } = this.#options;
    const [first, last] = this.#range();
    await this.#checkFfmpeg();
    const taken = new Set([...this.#ports].flatMap(([id, { port }]) => (id === roomId ? [] : port)));
    for (let port = first; port <= last; port++) {
      const socket = taken.has(port) ? undefined : await bindUdp(settings.host, port).catch(() => undefined);
      if (socket) return socket;
    }
    throw new EvensongError('conflict', ALL_TAKEN);
  }

  async #restore(roomId: string, saved: SrtPort): Promise<void> {
    try {
      const [first, last] = this.#range();
      if (saved.port < first || saved.port > last) {
        throw new EvensongError('conflict', `Port ${saved.port} is no longer offered. Switch SRT off and on again.`);
      }
      await this.#checkFfmpeg();
      this.#serve(roomId, saved, await bindUdp(this.#options.settings.host, saved.port));
    } catch (error) {
      saved.fault = messageOf(error);
      this.#options.log.warn({ room: roomId, cause: saved.fault }, 'could not open a room’s SRT port');
    }
  }

  #serve(roomId: string, { port, passphrase }: SrtPort, socket: Socket): void {
    const { ffmpeg, clock, log, admit, addresses } = this.#options;
    const ingest = new SrtIngest(socket, {
      ffmpeg,
      clock,
      log: log.child({ room: roomId }),
      passphrase,
      screen: (address) => addresses.check('publish', address),
      admit: (source) => admit(roomId, source),
    });
    this.#ports.set(roomId, { port, passphrase, ingest });
  }

  async #release(roomId: string): Promise<void> {
    const ingest = this.#ports.get(roomId)?.ingest;
    this.#ports.delete(roomId);
    await ingest?.close();
  }
}
