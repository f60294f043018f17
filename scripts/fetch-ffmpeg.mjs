// On a computer with no good ffmpeg, fetches the one that the ffmpeg-static package stands for, by running that
// package's install script, which setup.mjs skips. Whatever happens, the server then starts with what there is.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findFfmpeg, LAST_RESORT } from '../dist/ffmpeg/find.js';

const FETCH_WITHIN_MS = 5 * 60_000;
/** On a network that answers nothing, the installer would hold up the start for minutes. */
const STALLED_AFTER_MS = 15_000;
/** So that a restart during a service never waits for a download that has just failed. */
const RETRY_AFTER_MS = 24 * 3600_000;

const folder = fileURLToPath(new URL('../node_modules/ffmpeg-static', import.meta.url));
const installer = join(folder, 'install.js');
const binary = join(folder, process.platform === 'win32' ? 'ffmpeg.exe' : 'ffmpeg');
const lastTry = join(folder, '.last-try');

async function hasGoodFfmpeg() {
  const found = await findFfmpeg().catch(() => undefined);
  return found !== undefined && found.warning !== LAST_RESORT;
}

function mayFetch() {
  // Whoever sets FFMPEG_BIN has chosen, and ffmpeg-static would take that path for the place to download to.
  if (process.env.FFMPEG_BIN || !existsSync(installer)) return false;
  return !existsSync(lastTry) || Date.now() - statSync(lastTry).mtimeMs > RETRY_AFTER_MS;
}

/** Runs the installer to its end, or stops it once the binary has ceased to grow. */
async function runInstaller() {
  // Only a terminal gets its progress bar and errors; a log has no use for them.
  const stdio = ['ignore', 'ignore', process.stderr.isTTY ? 'inherit' : 'ignore'];
  const child = spawn(process.execPath, [installer], { stdio, timeout: FETCH_WITHIN_MS });
  let stalled = false;
  let sizeBefore = 0;
  const watch = setInterval(() => {
    const size = statSync(binary, { throwIfNoEntry: false })?.size ?? 0;
    if (size === sizeBefore) stalled = child.kill();
    sizeBefore = size;
  }, STALLED_AFTER_MS);
  await once(child, 'exit').finally(() => clearInterval(watch));
  return { stalled };
}

async function fetchFfmpeg() {
  writeFileSync(lastTry, '');
  console.error('Fetching ffmpeg, once. To go without, press Ctrl+C and start again.');
  // The installer would take what an interrupted download left for the whole.
  rmSync(binary, { force: true });
  const { stalled } = await runInstaller();
  if (await hasGoodFfmpeg()) return;
  rmSync(binary, { force: true });
  throw new Error(stalled ? 'nothing is arriving' : 'the download failed, or does not run here');
}

try {
  if (mayFetch() && !(await hasGoodFfmpeg())) await fetchFfmpeg();
} catch (error) {
  console.error(`Could not fetch ffmpeg (${error.message}). Going on without it; a start after a day tries again.`);
}
