import { existsSync } from 'node:fs';
import pLimit from 'p-limit';
import { EvensongError } from '../base/errors.ts';
import { copyToM4a } from '../ffmpeg/encode.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { hashText } from './clips/expression.ts';
import type { Cache } from './compile/cache.ts';
import type { Compiler } from './compile/compiler.ts';
import { exportCopy, exportEncoded, metadataOf } from './export.ts';
import type { ServicePlan } from './plan.ts';

const MAX_PENDING = 20;

export type DownloadFormat = 'm4a' | 'mp3';
type FileWork = (path: string) => Promise<void>;

/** Sound that is AAC already. */
interface EncodedSound {
  hash: string;
  title: string;
  frames(signal: AbortSignal): AsyncIterable<Buffer>;
}

/** Whole services and recordings as single files. Each is made when it is first asked for, and then cached. */
export class Downloads {
  readonly #ffmpeg: Ffmpeg;
  readonly #cache: Cache;
  readonly #compiler: Compiler;
  readonly #pending = new Map<string, Promise<void>>();
  /**
   * Each format has its own queue: an M4A is copied in a moment, and should not wait behind an MP3 that takes minutes
   * to encode.
   */
  readonly #inTurn = { m4a: pLimit(1), mp3: pLimit(1) };
  readonly #closing = new AbortController();

  constructor(ffmpeg: Ffmpeg, cache: Cache, compiler: Compiler) {
    this.#ffmpeg = ffmpeg;
    this.#cache = cache;
    this.#compiler = compiler;
  }

  /** The file stays in place until `use` has finished with it. */
  use(plan: ServicePlan, format: DownloadFormat, use: FileWork): Promise<void> {
    const key = hashText(JSON.stringify([plan.id, metadataOf(plan), format]));
    return this.#useFile(key, format, (draft) => this.#write(plan, format, draft), use);
  }

  /** As `use`, for an M4A of the very same frames. Nothing is encoded, so it is ready in a moment. */
  useCopy({ hash, title, frames }: EncodedSound, use: FileWork): Promise<void> {
    const options = {
      signal: this.#closing.signal,
      priority: 'background',
      metadata: { title, chapters: [] },
    } as const;
    const write: FileWork = (draft) => this.#inTurn.m4a(() => copyToM4a(this.#ffmpeg, frames, draft, options));
    return this.#useFile(hashText(JSON.stringify([hash, title])), 'm4a', write, use);
  }

  /** Waits for whatever is still to be compiled. */
  async writeM4a(plan: ServicePlan, path: string, signal: AbortSignal): Promise<void> {
    const options = { ffmpeg: this.#ffmpeg, compiler: this.#compiler, signal, priority: 'background' } as const;
    const hold = this.#compiler.hold(plan.parts);
    try {
      await hold.completed(signal);
      await this.#inTurn.m4a(() => exportCopy(plan, path, options));
    } finally {
      hold.release();
    }
  }

  async close(): Promise<void> {
    this.#closing.abort(new EvensongError('unavailable', 'Evensong is shutting down.'));
    await Promise.allSettled(this.#pending.values());
  }

  async #useFile(key: string, format: DownloadFormat, write: FileWork, use: FileWork): Promise<void> {
    const name = `service.${format}`;
    const path = this.#cache.pathOf(key, name);
    this.#cache.pin(key);
    try {
      if (!existsSync(path)) await this.#once(key, () => this.#cache.add(key, name, write));
      await use(path);
    } finally {
      this.#cache.unpin(key);
    }
  }

  #once(key: string, make: () => Promise<void>): Promise<void> {
    let making = this.#pending.get(key);
    if (!making) {
      if (this.#pending.size >= MAX_PENDING) {
        throw new EvensongError('unavailable', `${MAX_PENDING} downloads are being prepared. Try again shortly.`);
      }
      making = make().finally(() => this.#pending.delete(key));
      this.#pending.set(key, making);
    }
    return making;
  }

  #write(plan: ServicePlan, format: DownloadFormat, path: string): Promise<void> {
    const { signal } = this.#closing;
    if (format === 'm4a') return this.writeM4a(plan, path, signal);
    return this.#inTurn.mp3(() => exportEncoded(plan, path, { ffmpeg: this.#ffmpeg, signal, priority: 'background' }));
  }
}
