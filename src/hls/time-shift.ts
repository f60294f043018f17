import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Cancel, Clock } from '../base/clock.ts';
import { messageOf } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { PendingWork } from '../base/pending-work.ts';
import { freeBytes } from '../store/disk.ts';
import type { LiveStream } from './live/stream.ts';
import { TimeShiftArchive } from './time-shift-archive.ts';

export const TIME_SHIFT_BYTES = 2e9;
/** Left free for recordings and the database, which matter more. */
const SPARE_BYTES = 500e6;
/**
 * About a minute. Every page is told when the start of an archive moves, so segments are dropped seldom and many at
 * once.
 */
const SEGMENTS_DROPPED_AT_ONCE = 28;
/**
 * An ended broadcast's archive is kept this much longer than its own length, to cover the longest delay of a room plus
 * that of a weak link.
 */
const TRAILING_SECONDS = 60;
const COMPLAIN_EVERY_SECONDS = 600;

export interface TimeShiftOptions {
  /** It is emptied at the start and at the end. */
  folder: string;
  /** For all rooms together. With 0, nothing is kept. */
  maxBytes: number;
  clock: Clock;
  log: Log;
}

interface Entry {
  roomId: string;
  archive: TimeShiftArchive;
  /** Set once its broadcast is over. */
  cancelExpiry?: Cancel;
}

/** The archives of all the broadcasts of one server, within one allowance of disk. */
export class TimeShift {
  readonly #options: TimeShiftOptions;
  /** By stream, oldest first. */
  readonly #entries = new Map<string, Entry>();
  readonly #removals = new PendingWork();
  #complainedAt = Number.NEGATIVE_INFINITY;

  constructor(options: TimeShiftOptions) {
    this.#options = options;
    rmSync(options.folder, { recursive: true, force: true });
  }

  /** Starts keeping a stream, unless time shift is off. */
  keep(roomId: string, stream: LiveStream, onChange: () => void): TimeShiftArchive | undefined {
    if (this.#options.maxBytes === 0) return undefined;
    const archive = new TimeShiftArchive(stream, {
      folder: join(this.#options.folder, stream.id),
      makeSpace: (bytes) => this.#makeSpace(bytes),
      onGap: (cause) => this.#complain(cause),
      onChange,
    });
    this.#entries.set(stream.id, { roomId, archive });
    return archive;
  }

  /** The broadcast is over. Its archive stays until someone who is at its very start can have heard it out. */
  release(archive: TimeShiftArchive): void {
    const entry = this.#entries.get(archive.streamId);
    if (!entry) return;
    entry.cancelExpiry ??= this.#options.clock.after(archive.seconds + TRAILING_SECONDS, () => this.#remove(entry));
  }

  find(roomId: string, streamId: string): TimeShiftArchive | undefined {
    const entry = this.#entries.get(streamId);
    return entry?.roomId === roomId ? entry.archive : undefined;
  }

  /** Deletes a room's archives: its host has turned time shift off, or it is deleted and another may get its link. */
  forget(roomId: string): void {
    for (const entry of this.#entries.values()) if (entry.roomId === roomId) this.#remove(entry);
  }

  async close(): Promise<void> {
    for (const entry of this.#entries.values()) this.#remove(entry);
    await this.#removals.settled();
  }

  #remove({ archive, cancelExpiry }: Entry): void {
    cancelExpiry?.();
    this.#entries.delete(archive.streamId);
    this.#removals.add(archive.close());
  }

  /**
   * Drops old segments until `bytes` more will fit: first those of broadcasts that are over, then those of the largest
   * archive.
   */
  async #makeSpace(bytes: number): Promise<boolean> {
    const free = await freeBytes(dirname(this.#options.folder));
    const used = (): number => [...this.#entries.values()].reduce((sum, { archive }) => sum + archive.bytes, 0);
    const allowed = Math.min(this.#options.maxBytes, used() + free - SPARE_BYTES);
    while (used() + bytes > allowed) {
      const holders = [...this.#entries.values()].filter(({ archive }) => archive.bytes > 0);
      const over = holders.find(({ cancelExpiry }) => cancelExpiry);
      const toShorten = over ?? holders.sort((a, b) => b.archive.bytes - a.archive.bytes)[0];
      if (!toShorten) return false;
      await toShorten.archive.drop(SEGMENTS_DROPPED_AT_ONCE);
    }
    return true;
  }

  #complain(cause: unknown): void {
    const { clock, log } = this.#options;
    if (clock.now() - this.#complainedAt < COMPLAIN_EVERY_SECONDS) return;
    this.#complainedAt = clock.now();
    log.warn({ cause: messageOf(cause) }, 'listeners cannot go back in the broadcast');
  }
}
