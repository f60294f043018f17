import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';

/**
 * Files that are often kept beside music, and are skipped. Any other is tried, since an extension may be wrong or
 * absent.
 */
const COMPANION =
  /^\.|\.(jpe?g|png|gif|webp|bmp|txt|md|rtf|pdf|docx?|odt|pptx?|lrc|srt|vtt|cho|xml|m3u8?|pls|cue|log|nfo|ya?ml|json|ini|db)$/i;

export interface FoundFiles {
  files: string[];
  /** Pictures, documents, playlists and hidden files. */
  skipped: number;
  /** Folders that could not be listed. */
  unreadable: string[];
}

/** Replaces each folder with the files in it and below it, in order of name. The folder `except` is left out. */
export async function findFiles(paths: readonly string[], except: string): Promise<FoundFiles> {
  const found: FoundFiles = { files: [], skipped: 0, unreadable: [] };
  // Folders are visited only once, because symbolic links can lead in a circle.
  const visited = new Set([await realpath(except)]);
  async function visit(path: string): Promise<void> {
    if (!(await stat(path).catch(() => undefined))?.isDirectory()) return void found.files.push(path);
    const real = await realpath(path);
    if (visited.has(real)) return;
    visited.add(real);
    const names = await readdir(path).catch(() => void found.unreadable.push(path));
    for (const name of names?.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })) ?? []) {
      if (COMPANION.test(name)) found.skipped++;
      else await visit(join(path, name));
    }
  }
  for (const path of paths) await visit(path);
  return found;
}
