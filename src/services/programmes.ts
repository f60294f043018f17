import { join } from 'node:path';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import type { ItemUse } from '../library/item-uses.ts';
import type { Library } from '../library/library.ts';
import type { DataFolder } from '../store/folder.ts';
import { REMADE } from '../store/folder.ts';
import { CACHE_BYTES, Cache } from './compile/cache.ts';
import type { CacheHold } from './compile/compiler.ts';
import { Compiler } from './compile/compiler.ts';
import { encodeFragments } from './compile/fragments.ts';
import { Downloads } from './downloads.ts';
import type { ServicePlan } from './plan.ts';
import type { Programme } from './programme.ts';
import { readFrames } from './programme.ts';
import type { Service } from './service.ts';
import { tracksOf } from './service.ts';
import type { Snapshot } from './snapshot.ts';
import { parseSnapshot, planSnapshot, snapshotOfTrack, takeSnapshot } from './snapshot.ts';

export interface ProgrammesOptions {
  folder: DataFolder;
  ffmpeg: Ffmpeg;
  library: Library;
  cacheBytes?: number;
}

/** A version that can be read, with no claim on the cache. */
export type Preview = Pick<Programme, 'id' | 'frames' | 'read'>;

/**
 * Turns a version of a service, or a track, into sound: frames to play, or a whole file. It owns the cache and the
 * encoders.
 */
export class Programmes {
  readonly compiler: Compiler;
  readonly downloads: Downloads;
  readonly #library: Library;
  readonly #cache: Cache;
  readonly #open = new Map<CacheHold, Service>();

  constructor({ folder, ffmpeg, library, cacheBytes = CACHE_BYTES }: ProgrammesOptions) {
    this.#library = library;
    this.#cache = new Cache(join(folder.path, REMADE.cache), cacheBytes);
    this.compiler = new Compiler(this.#cache, (...what) => encodeFragments(ffmpeg, ...what));
    this.downloads = new Downloads(ffmpeg, this.#cache, this.compiler);
  }

  /** Lays a service out in time, with its tracks as they now are. */
  plan(service: Service): ServicePlan {
    return planSnapshot(takeSnapshot(service, this.#library), this.#library);
  }

  /** The caller releases the programme. */
  open(snapshot: Snapshot): Programme {
    const plan = planSnapshot(snapshot, this.#library);
    const hold = this.compiler.hold(plan.parts);
    this.#open.set(hold, snapshot.service);
    const release = (): void => {
      this.#open.delete(hold);
      hold.release();
    };
    const { title, seconds, items } = plan;
    return { ...this.preview(plan), title, seconds, items, snapshot: JSON.stringify(snapshot), release };
  }

  openTrack(trackId: string): Programme {
    return this.open(snapshotOfTrack(trackId, this.#library));
  }

  /** From the `snapshot` of a programme that was open before a restart. */
  reopen(snapshot: string): Programme {
    return this.open(parseSnapshot(snapshot));
  }

  preview(plan: ServicePlan): Preview {
    const { id, frames } = plan;
    return { id, frames, read: (first, count, signal) => readFrames(this.compiler, plan, [first, count], signal) };
  }

  /** The open programmes that play a track, in words for the host who tries to delete it. */
  usesOf(trackId: string): ItemUse[] {
    const playing = [...this.#open.values()].filter((service) => tracksOf(service).includes(trackId));
    return playing.map(({ title }) => ({
      room: null,
      description: `a session of "${title}"`,
      hiddenAs: 'something that is playing or has just ended',
    }));
  }

  async close(): Promise<void> {
    await Promise.all([this.downloads.close(), this.compiler.close()]);
    await this.#cache.close();
  }
}
