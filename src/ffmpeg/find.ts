import { createRequire } from 'node:module';
import { execa } from 'execa';
import { EvensongError } from '../base/errors.ts';
import type { Ffmpeg } from './process.ts';

const NEEDED_FILTERS = ['alimiter', 'aresample', 'ebur128', 'pan'];
/** The warning that comes with the oldest binary. `scripts/fetch-ffmpeg.mjs` knows it by this. */
export const LAST_RESORT =
  'Using the bundled ffmpeg, which dates from 2018. It works, but install a current ffmpeg when you can.';

interface Candidate {
  path: string | undefined;
  /** What to tell the operator. */
  ifUsed?: string;
  ifBroken?: string;
}

/** The binary that an optional package points to, if the package is there. */
function packaged(name: string): string | undefined {
  try {
    const exported: string | { path: string } | null = createRequire(import.meta.url)(name);
    return typeof exported === 'string' ? exported : exported?.path;
  } catch {
    return undefined;
  }
}

/** The binary's version, if it runs and has the filters we need. */
async function versionOf(path: string): Promise<string | undefined> {
  const { failed, stdout, stderr } = await execa(path, ['-filters'], { reject: false, timeout: 20_000 });
  if (failed || !NEEDED_FILTERS.every((filter) => stdout.includes(` ${filter} `))) return undefined;
  return /version (\S+)/.exec(stderr)?.[1] ?? 'unknown';
}

export async function firstWorking(candidates: readonly Candidate[]): Promise<Ffmpeg> {
  const notes: string[] = [];
  for (const { path, ifUsed, ifBroken } of candidates) {
    const version = path && (await versionOf(path));
    if (path && version) return { path, version, warning: [...notes, ifUsed ?? ''].join(' ').trim() || undefined };
    if (path && ifBroken) notes.push(ifBroken);
  }
  const cause = notes[0] ?? 'ffmpeg was not found.';
  throw new EvensongError('unavailable', `${cause} Install ffmpeg, or set FFMPEG_BIN to its full path.`);
}

export function findFfmpeg(env: NodeJS.ProcessEnv = process.env): Promise<Ffmpeg> {
  return firstWorking([
    { path: env.FFMPEG_BIN, ifBroken: `FFMPEG_BIN (${env.FFMPEG_BIN}) is not a working ffmpeg.` },
    { path: packaged('ffmpeg-static') },
    { path: 'ffmpeg' },
    { path: packaged('@ffmpeg-installer/ffmpeg'), ifUsed: LAST_RESORT },
  ]);
}
