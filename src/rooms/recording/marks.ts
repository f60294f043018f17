// What the screens showed during a recording. Its marks are kept in a file beside it, a line of JSON for each.

import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { codeOf } from '../../base/errors.ts';
import { wordsAnswer } from '../../contract/answers/library.ts';
import type { ItemWords } from '../../sync/protocol/messages.ts';

/** What is shown from `start` until the next mark. Times are seconds in the recording, those of the cues too. */
export interface Mark {
  start: number;
  /** The item that is cued. Its `id` tells a song that is sung again from one that only goes on. */
  item?: { id: string; title: string };
  words?: ItemWords;
}

const markSchema = z.object({
  start: z.number().min(0),
  item: z.object({ id: z.string(), title: z.string() }).optional(),
  words: wordsAnswer.optional(),
});

function parseMark(line: string): Mark[] {
  try {
    return [markSchema.parse(JSON.parse(line))];
  } catch {
    // A crash or a full disk can cut a line short. The others are still good.
    return [];
  }
}

export async function readMarks(path: string): Promise<Mark[]> {
  try {
    return (await readFile(path, 'utf8')).split('\n').flatMap(parseMark);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** The same words, with their cues later by `seconds`. */
export function delayWords(words: ItemWords, seconds: number): ItemWords {
  const cues = words.cues.map(({ start, end, ...text }) => ({
    ...text,
    start: start + seconds,
    ...(end !== undefined && { end: end + seconds }),
  }));
  return { ...words, cues };
}
