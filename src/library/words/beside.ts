import { readFile } from 'node:fs/promises';
import { EvensongError } from '../../base/errors.ts';
import type { Database } from '../../store/database.ts';
import type { Library } from '../library.ts';
import { checkIsFile } from '../measure.ts';
import { TrackWords } from './track-words.ts';
import { WordStore } from './word-store.ts';
import { overWordLimit, WORD_LIMITS } from './words.ts';

/**
 * Gives a track the words in the file at `path`, and says whether it did. Words that it was given before are left
 * alone, so that importing a folder again undoes nobody's corrections.
 */
export async function addWordsBeside(
  { database, library }: { database: Database; library: Library },
  trackId: string,
  path: string,
): Promise<boolean> {
  if (new WordStore(database).get(trackId, 'words')) return false;
  const size = await checkIsFile({ path, name: path });
  try {
    if (size > WORD_LIMITS.bytes) throw overWordLimit(`${WORD_LIMITS.bytes} bytes`);
    await new TrackWords(database, library).put(trackId, 'words', await readFile(path));
    return true;
  } catch (cause) {
    if (!(cause instanceof EvensongError)) throw cause;
    throw new EvensongError(cause.kind, `${path}: ${cause.message}`, { cause });
  }
}
