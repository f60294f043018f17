import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { Command } from 'commander';
import pLimit from 'p-limit';
import { pino } from 'pino';
import { EvensongError, messageOf } from '../../base/errors.ts';
import { clockFace } from '../../base/text/clock-face.ts';
import { findFfmpeg } from '../../ffmpeg/find.ts';
import { type FoundFiles, findFiles } from '../../library/folders.ts';
import { Library } from '../../library/library.ts';
import { addWordsBeside } from '../../library/words/beside.ts';
import { isUrl } from '../../net/download.ts';
import type { Database } from '../../store/database.ts';
import { openDataFolder } from '../../store/folder.ts';
import { interruptible } from '../interruptible.ts';
import { withSettings } from '../settings/flags.ts';

/** One bad file does not stop the others. Returns how many were imported, and how many of those lack their words. */
async function importEach(
  into: { library: Library; database: Database },
  { files, words }: FoundFiles,
  signal: AbortSignal,
): Promise<{ imported: number; unreadWords: number }> {
  const { library } = into;
  let [finished, imported, unreadWords] = [0, 0, 0];
  const count = (): string => `[${++finished}/${files.length}]`;
  /** Returns what to add to the track's line. */
  async function addWords(id: string, path: string): Promise<string> {
    try {
      return (await addWordsBeside(into, id, path)) ? `  (words from ${basename(path)})` : '  (keeps its words)';
    } catch (error) {
      unreadWords++;
      console.error(messageOf(error));
      return '  (without its words)';
    }
  }
  async function importOne(file: string): Promise<void> {
    if (signal.aborted) return;
    try {
      const { id, seconds, title } = await (isUrl(file) ? library.importUrl(file) : library.importFile(file));
      imported++;
      const beside = words.get(file);
      const note = beside ? await addWords(id, beside) : '';
      console.log(`${count()} ${id}  ${clockFace(Math.round(seconds)).padStart(7)}  ${title}${note}`);
    } catch (error) {
      const named = error instanceof EvensongError ? error.message : `${file}: ${messageOf(error)}`;
      if (!signal.aborted) console.error(`${count()} ${named}`);
    }
  }
  const inTurn = pLimit(availableParallelism());
  await Promise.all(files.map((file) => inTurn(() => importOne(file))));
  signal.throwIfAborted();
  return { imported, unreadWords };
}

async function importAll(paths: readonly string[], data: string, signal: AbortSignal): Promise<void> {
  const ffmpeg = await findFfmpeg();
  const folder = openDataFolder(data);
  const library = new Library({ folder, ffmpeg, log: pino({ level: 'warn' }), allowPrivateUrls: true });
  signal.addEventListener('abort', () => void library.close());
  try {
    const found = await findFiles(paths, folder.path);
    const { files, skipped, unreadable } = found;
    for (const path of unreadable) console.error(`The folder ${path} cannot be read. Check its permissions.`);
    const { imported, unreadWords } = await importEach({ library, database: folder.database }, found, signal);
    const rest = skipped > 0 ? ` Passed over ${skipped}: pictures, documents, playlists or hidden files.` : '';
    console.log(`Imported ${imported} of ${files.length} into ${folder.path}.${rest}`);
    if (imported === 0 || imported < files.length || unreadWords > 0 || unreadable.length > 0) process.exitCode = 1;
  } finally {
    await library.close();
    folder.database.close();
  }
}

export function importCommand(): Command {
  return (
    withSettings(new Command('import'), ['data'])
      .description('add recordings to the library; the server may be running')
      .argument('<files...>', 'files, folders or URLs')
      // A file may be called "-intro.mp3".
      .allowUnknownOption()
      .action((given: string[], { data }: { data: string }, command: Command) => {
        const paths = given.filter((path) => path !== '--');
        const unknown = paths.find((path) => path.startsWith('-') && !existsSync(path));
        if (unknown) command.error(`error: '${unknown}' is neither an option nor a file`);
        return interruptible((signal) => importAll(paths, data, signal));
      })
  );
}
