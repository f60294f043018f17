import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { EvensongError } from '../../base/errors.ts';
import { foldFileName } from '../../contract/words-beside.ts';
import { isUrl } from '../../net/download.ts';

/** A drive letter, or a shared folder on a network. */
const WINDOWS_PATH = /^(?:[a-z]:[\\/]|\\\\)/i;
/** No real library is nested deeper, and each level costs a search. */
const MAX_TAIL_PARTS = 16;

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    // It is no folder, or may not be listed. Either way the file is then reported as missing.
    return [];
  }
}

/** Follows `parts` down from `folder`, in any letter case and Unicode form. It never chooses between two that fit. */
function follow(folder: string, parts: readonly string[]): string | undefined {
  let path = folder;
  for (const part of parts) {
    const spelled = [part, part.normalize('NFC'), part.normalize('NFD')].find((name) => existsSync(join(path, name)));
    const fits = spelled ? [spelled] : namesIn(path).filter((name) => foldFileName(name) === foldFileName(part));
    if (fits.length !== 1) return undefined;
    path = join(path, ...fits);
  }
  return path;
}

/**
 * For a full path from another computer: looks for as much of its end as can be found in `folder`. The folder above is
 * tried too, since playlists are often kept in a folder beside the albums, but never for a file's name alone.
 */
function followTail(folder: string, parts: readonly string[]): string | undefined {
  for (let count = Math.min(parts.length, MAX_TAIL_PARTS); count > 0; count--) {
    const tail = parts.slice(-count);
    const found = follow(folder, tail) ?? (count > 1 ? follow(dirname(folder), tail) : undefined);
    if (found) return found;
  }
  return undefined;
}

function find(path: string, folder: string): string | undefined {
  if (existsSync(resolve(folder, path))) return resolve(folder, path);
  const parts = path.split(/[\\/]/).filter(Boolean);
  if (!WINDOWS_PATH.test(path) && !/^[\\/]/.test(path)) return follow(folder, parts);
  return follow(resolve('/'), parts) ?? followTail(folder, parts);
}

function pathOfFileUrl(url: string): string {
  const path = percentDecoded(url.replace(/^file:\/\/(?:localhost(?=\/))?/i, ''));
  return path.replace(/^\/(?=[a-z]:)/i, '').replace(/^(?![a-z]:|\/)/i, '//');
}

/** Finds a file that a service file in `folder` names, however another program or computer wrote its path. */
export function locate(written: string, folder: string): string {
  if (isUrl(written)) return written;
  const path = /^file:\/\//i.test(written) ? pathOfFileUrl(written) : written;
  const found = find(path, resolve(folder)) ?? find(percentDecoded(path), resolve(folder));
  if (found) return found;
  if (WINDOWS_PATH.test(path) && process.platform !== 'win32') {
    const cure = 'Copy the recording into the same folder as this file.';
    throw new EvensongError('unusable', `${path} is a path on another computer. ${cure}`);
  }
  return resolve(folder, path);
}
