import { z } from 'zod';
import { EvensongError } from '../../base/errors.ts';
import { wordsAnswer } from '../../contract/library.ts';
import { rawBody } from '../../http/raw-body.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import { languageTag } from '../../library/words/language.ts';
import type { TrackWords } from '../../library/words/track-words.ts';
import type { WordsPart } from '../../library/words/word-store.ts';
import { overWordLimit, WORD_LIMITS } from '../../library/words/words.ts';

const readOptions = z.object({
  language: z.string().refine(languageTag, 'Use a language code, like "en", "he" or "pt-BR".').optional(),
  encoding: z.string().max(40).optional(),
});

async function readFile(call: Call): Promise<Buffer> {
  const bytes = await rawBody(call, WORD_LIMITS.bytes, overWordLimit(`${WORD_LIMITS.bytes} bytes`));
  // A multipart form is refused, because its boundaries and headers would be read as a verse of plain text.
  if (call.request.is('multipart') && bytes.toString('latin1', 0, 2) === '--') {
    throw new EvensongError('invalid', 'Send the file itself as the body, not in a form: curl --upload-file song.lrc');
  }
  return bytes;
}

function partRoutes(words: TrackWords, part: WordsPart, path: string): Route[] {
  return [
    route({
      method: 'put',
      path,
      access: 'owner',
      summary: `Give a track its ${part}, as a file of lyrics, subtitles or plain text`,
      query: readOptions,
      consumes: 'application/octet-stream',
      answer: wordsAnswer,
      handle: async (call) => words.put(call.param('id'), part, await readFile(call), call.query),
    }),
    route({
      method: 'get',
      path,
      access: 'borrower',
      summary: `A track’s ${part}`,
      answer: wordsAnswer,
      handle: ({ param }) => (part === 'words' ? words.get(param('id')) : words.translation(param('id'))),
    }),
    route({
      method: 'delete',
      path,
      access: 'owner',
      summary: `Delete the ${part} that a track was given`,
      handle: ({ param }) => words.delete(param('id'), part),
    }),
  ];
}

export function wordRoutes({ words }: { words: TrackWords }): Route[] {
  return [
    ...partRoutes(words, 'words', '/api/tracks/:id/words'),
    ...partRoutes(words, 'translation', '/api/tracks/:id/words/translation'),
  ];
}
