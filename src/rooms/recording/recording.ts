import { createWriteStream, type WriteStream } from 'node:fs';
import { dirname } from 'node:path';
import { type AacFrame, FRAME_SECONDS } from '../../audio/aac.ts';
import { codeOf, messageOf } from '../../base/errors.ts';
import { freeBytes } from '../../store/disk.ts';
import type { MarkWriter } from './mark-writer.ts';

/** About four minutes of sound. If more than this is waiting for the disk, the recording stops. */
const MAX_UNWRITTEN_BYTES = 4 << 20;
/** Recording stops with this much free, to leave the last of the disk to the database, which the broadcast needs. */
const MIN_FREE_BYTES = 32 << 20;
/**
 * Half an hour of sound above the limit, so that a disk which hovers at the limit does not cut a service into scraps.
 */
const FREE_BYTES_TO_RESUME = 2 * MIN_FREE_BYTES;
/**
 * Frames are written in batches. Each write wakes a thread, and doing so for every frame would be a tenth of a live
 * room's work.
 */
const FRAMES_AT_ONCE = 16;
const CHECK_EVERY_FRAMES = 500;
/** A sixth of a second, which is as late as a verse can be in the recording. */
const LOOK_EVERY_FRAMES = 8;
const DISK_FULL = 'the disk is full';

/** The mixer's frames, appended to a file. A killed server loses at most a third of a second of them. */
export class Recording {
  readonly #path: string;
  readonly #file: WriteStream;
  readonly #closed: Promise<void>;
  readonly #marks: MarkWriter | undefined;
  #frames = 0;
  #fault: string | undefined;

  constructor(path: string, onClosed: () => void, marks?: MarkWriter) {
    this.#path = path;
    this.#marks = marks;
    this.#file = createWriteStream(path, { flags: 'a', mode: 0o600 });
    this.#file.on('error', (error) =>
      this.#fail(
        codeOf(error) === 'ENOSPC' ? DISK_FULL : `its file could not be written (${codeOf(error) ?? messageOf(error)})`,
      ),
    );
    this.#closed = new Promise<void>((resolve) => this.#file.once('close', resolve))
      .then(() => marks?.settled())
      .then(onClosed);
  }

  get seconds(): number {
    return this.#frames * FRAME_SECONDS;
  }

  /** Why it has stopped, as the end of a sentence. What was written before is kept. */
  get fault(): string | undefined {
    return this.#fault;
  }

  /** Never throws and never waits. */
  write(frame: AacFrame): void {
    if (!this.#file.writable) return;
    if (this.#frames % LOOK_EVERY_FRAMES === 0) this.#marks?.look(this.seconds);
    if (this.#frames % FRAMES_AT_ONCE === 0) this.#file.cork();
    this.#file.write(frame);
    if ((this.#frames + 1) % FRAMES_AT_ONCE === 0) this.#file.uncork();
    if (this.#file.writableLength > MAX_UNWRITTEN_BYTES) this.#fail('the disk is not keeping up');
    if (this.#frames++ % CHECK_EVERY_FRAMES === 0) void this.#checkSpace();
  }

  close(): Promise<void> {
    this.#file.end();
    return this.#closed;
  }

  /** Whether it stopped for want of space, and there is now enough for another. */
  async hasSpaceAgain(): Promise<boolean> {
    if (this.#fault !== DISK_FULL) return false;
    await this.#closed;
    return (await freeBytes(dirname(this.#path))) >= FREE_BYTES_TO_RESUME;
  }

  async #checkSpace(): Promise<void> {
    if ((await freeBytes(dirname(this.#path))) < MIN_FREE_BYTES) this.#fail(DISK_FULL);
  }

  #fail(fault: string): void {
    this.#fault ??= fault;
    void this.close();
  }
}
