import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileFormatOf } from '../ffmpeg/encode.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { readTags } from '../library/tags.ts';
import { fileNameOf, isUrl, parseUrl } from '../net/download.ts';
import { openInputFiles } from './clips/input-files.ts';
import { CACHE_BYTES, Cache } from './compile/cache.ts';
import { Compiler } from './compile/compiler.ts';
import { encodeFragments } from './compile/fragments.ts';
import { exportCopy, exportEncoded } from './export.ts';
import { planService, type ServicePlan } from './plan.ts';
import { type Service, tracksOf } from './service.ts';

export interface RenderOptions {
  ffmpeg: Ffmpeg;
  /** A folder that keeps an M4A's fragments for the next render. */
  cache?: string;
  signal?: AbortSignal;
  onProgress?: (share: number) => void;
}

async function compile(plan: ServicePlan, path: string, options: RenderOptions): Promise<void> {
  const { ffmpeg, signal, onProgress } = options;
  const folder = options.cache ?? (await mkdtemp(join(tmpdir(), 'evensong-')));
  const cache = new Cache(folder, CACHE_BYTES);
  const compiler = new Compiler(cache, (...what) => encodeFragments(ffmpeg, ...what));
  const hold = compiler.hold(plan.parts);
  const ticker = setInterval(() => onProgress?.(hold.progress()), 250);
  signal?.addEventListener('abort', hold.release);
  try {
    signal?.throwIfAborted();
    await hold.completed();
    await exportCopy(plan, path, { ffmpeg, compiler, signal });
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', hold.release);
    clearInterval(ticker);
    hold.release();
    await compiler.close();
    await cache.close();
    if (!options.cache) await rm(folder, { recursive: true, force: true });
  }
}

/** Writes a service whose tracks are paths or URLs to one file, with no server and no library. */
export async function renderService(service: Service, path: string, options: RenderOptions): Promise<ServicePlan> {
  const format = fileFormatOf(path);
  const inputs = await openInputFiles(options.ffmpeg, tracksOf(service), options.signal);
  try {
    const titles = new Map<string, string>();
    for (const track of tracksOf(service)) {
      const name = isUrl(track) ? fileNameOf(parseUrl(track)) : basename(track);
      titles.set(track, (await readTags(inputs.get(track).path, name, options)).title);
    }
    const plan = planService(service, (track) => ({ ...inputs.get(track), title: titles.get(track) ?? track }));
    await (format === 'm4a' ? compile(plan, path, options) : exportEncoded(plan, path, options));
    return plan;
  } finally {
    await inputs.close();
  }
}
