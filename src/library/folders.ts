import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { isCompanionFileName, isWordsFileName, wordsFinder } from '../contract/words-beside.ts';
import { isUrl } from '../net/download.ts';

export interface FoundFiles {
  files: string[];
  /** For each file that has words beside it under the same name, the path of those. */
  words: Map<string, string>;
  /** Pictures, documents, playlists and hidden files. */
  skipped: number;
  /** Folders that could not be listed. */
  unreadable: string[];
}

async function findWordsBeside(files: readonly string[]): Promise<Map<string, string>> {
  const words = new Map<string, string>();
  const finders = new Map<string, ReturnType<typeof wordsFinder>>();
  for (const file of files.filter((path) => !isUrl(path))) {
    const folder = dirname(file);
    const find = finders.get(folder) ?? wordsFinder(await readdir(folder).catch(() => []));
    finders.set(folder, find);
    const name = find(basename(file));
    if (name) words.set(file, join(folder, name));
  }
  return words;
}

/** Replaces each folder with the files in it and below it, in order of name. The folder `except` is left out. */
export async function findFiles(paths: readonly string[], except: string): Promise<FoundFiles> {
  const files: string[] = [];
  const skipped: string[] = [];
  const unreadable: string[] = [];
  // Folders are visited only once, because symbolic links can lead in a circle.
  const visited = new Set([await realpath(except)]);
  async function visit(path: string): Promise<void> {
    if (!(await stat(path).catch(() => undefined))?.isDirectory()) return void files.push(path);
    const real = await realpath(path);
    if (visited.has(real)) return;
    visited.add(real);
    const names = await readdir(path).catch(() => void unreadable.push(path));
    for (const name of names?.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })) ?? []) {
      if (isCompanionFileName(name) || isWordsFileName(name)) skipped.push(join(path, name));
      else await visit(join(path, name));
    }
  }
  for (const path of paths) await visit(path);
  const words = await findWordsBeside(files);
  const paired = new Set([...words.values()].map((path) => resolve(path)));
  const isUnpaired = (path: string): boolean => !paired.has(resolve(path));
  // A shell's `*` names the files of words too, and they are not to be tried as sound.
  return { files: files.filter(isUnpaired), words, skipped: skipped.filter(isUnpaired).length, unreadable };
}
