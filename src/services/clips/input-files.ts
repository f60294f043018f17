import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { TRACK_LIMITS } from '../../library/limits.ts';
import { type Measurements, measure, type NamedFile } from '../../library/measure.ts';
import { DOWNLOAD_RULES, download, isUrl, parseUrl, showUrl } from '../../net/download.ts';

export interface MeasuredFile extends NamedFile, Measurements {
  hash: string;
}

/** Files and URLs that are used where they are, without a library. `close` deletes what was downloaded. */
export interface InputFiles {
  get(location: string): MeasuredFile;
  close(): Promise<void>;
}

async function hashFile(path: string, signal: AbortSignal): Promise<string> {
  const hash = createHash('sha256');
  for await (const bytes of createReadStream(path, { signal })) hash.update(bytes);
  return hash.digest('hex');
}

/** The caller chose these addresses on their own machine, so private ones are allowed. */
async function fetchTo(path: string, address: string, signal: AbortSignal): Promise<NamedFile> {
  const url = parseUrl(address);
  await writeFile(path, download(url, { ...DOWNLOAD_RULES, allows: () => true, maxBytes: TRACK_LIMITS.bytes, signal }));
  return { path, name: showUrl(url) };
}

/** Measures each location once, in parallel. The first failure stops the rest, and is the one that is thrown. */
export async function openInputFiles(
  ffmpeg: Ffmpeg,
  locations: Iterable<string>,
  outer?: AbortSignal,
): Promise<InputFiles> {
  const folder = await mkdtemp(join(tmpdir(), 'evensong-'));
  const close = (): Promise<void> => rm(folder, { recursive: true, force: true });
  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(outer ? [outer] : [])]);
  const files = new Map<string, MeasuredFile>();
  async function open(location: string, index: number): Promise<void> {
    signal.throwIfAborted();
    const local = { path: location, name: location };
    const file = isUrl(location) ? await fetchTo(join(folder, String(index)), location, signal) : local;
    const measured = await measure(ffmpeg, file, { signal });
    files.set(location, { ...file, ...measured, hash: await hashFile(file.path, signal) });
  }
  const inTurn = pLimit(availableParallelism());
  await Promise.all(
    [...new Set(locations)].map((location, i) =>
      inTurn(() => open(location, i).catch((error) => failure.abort(error))),
    ),
  );
  if (signal.aborted) {
    await close();
    throw signal.reason;
  }
  return {
    get(location) {
      const file = files.get(location);
      if (!file) throw new Error(`${location} was not opened`);
      return file;
    },
    close,
  };
}
