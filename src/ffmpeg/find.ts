import { createRequire } from 'node:module';
import { execa } from 'execa';
import { EvensongError } from '../base/errors.ts';
import type { Ffmpeg } from './process.ts';

const NEEDED_FILTERS = ['alimiter', 'aresample', 'ebur128', 'pan'];
const LAST_RESORT =
  'Using the bundled ffmpeg, which dates from 2018. It works, but install a current ffmpeg when you can.';

interface Candidate {
  path: string | undefined;
  warning?: string;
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

/** Takes the first that works of `FFMPEG_BIN`, ffmpeg-static, the one on the `PATH` and @ffmpeg-installer/ffmpeg. */
export async function findFfmpeg(env: NodeJS.ProcessEnv = process.env): Promise<Ffmpeg> {
  const chosen = env.FFMPEG_BIN || undefined;
  const passedOver = chosen && `FFMPEG_BIN (${chosen}) is not a working ffmpeg.`;
  const candidates: Candidate[] = [
    { path: chosen },
    { path: packaged('ffmpeg-static') },
    { path: 'ffmpeg' },
    { path: packaged('@ffmpeg-installer/ffmpeg'), warning: LAST_RESORT },
  ];
  for (const { path, warning } of candidates) {
    const version = path && (await versionOf(path));
    if (!path || !version) continue;
    const warnings = [path !== chosen && passedOver, warning].filter(Boolean);
    return { path, version, warning: warnings.join(' ') || undefined };
  }
  const cause = passedOver ?? 'ffmpeg was not found.';
  throw new EvensongError('unavailable', `${cause} Install ffmpeg, or set FFMPEG_BIN to its full path.`);
}
