import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Command } from 'commander';
import pLimit from 'p-limit';
import { pino } from 'pino';
import { EvensongError, messageOf } from '../../base/errors.ts';
import { clockFace } from '../../base/text/clock-face.ts';
import { findFfmpeg } from '../../ffmpeg/find.ts';
import { findFiles } from '../../library/folders.ts';
import { Library } from '../../library/library.ts';
import { isUrl } from '../../net/download.ts';
import { openDataFolder } from '../../store/folder.ts';
import { interruptible } from '../interruptible.ts';
import { withSettings } from '../settings/flags.ts';

/** One bad file does not stop the others. Returns how many were imported. */
async function importEach(library: Library, files: readonly string[], signal: AbortSignal): Promise<number> {
  let [finished, imported] = [0, 0];
  const count = (): string => `[${++finished}/${files.length}]`;
  async function importOne(file: string): Promise<void> {
    if (signal.aborted) return;
    try {
      const { id, seconds, title } = await (isUrl(file) ? library.importUrl(file) : library.importFile(file));
      imported++;
      console.log(`${count()} ${id}  ${clockFace(Math.round(seconds)).padStart(7)}  ${title}`);
    } catch (error) {
      const named = error instanceof EvensongError ? error.message : `${file}: ${messageOf(error)}`;
      if (!signal.aborted) console.error(`${count()} ${named}`);
    }
  }
  const inTurn = pLimit(availableParallelism());
  await Promise.all(files.map((file) => inTurn(() => importOne(file))));
  signal.throwIfAborted();
  return imported;
}

async function importAll(paths: readonly string[], data: string, signal: AbortSignal): Promise<void> {
  const ffmpeg = await findFfmpeg();
  const folder = openDataFolder(data);
  const library = new Library({ folder, ffmpeg, log: pino({ level: 'warn' }), allowPrivateUrls: true });
  signal.addEventListener('abort', () => void library.close());
  try {
    const { files, skipped, unreadable } = await findFiles(paths, folder.path);
    for (const path of unreadable) console.error(`The folder ${path} cannot be read. Check its permissions.`);
    const imported = await importEach(library, files, signal);
    const rest = skipped > 0 ? ` Passed over ${skipped}: pictures, documents, playlists or hidden files.` : '';
    console.log(`Imported ${imported} of ${files.length} into ${folder.path}.${rest}`);
    if (imported === 0 || imported < files.length || unreadable.length > 0) process.exitCode = 1;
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
