import { z } from 'zod';
import { EvensongError } from '../../base/errors.ts';
import { wordsAnswer } from '../../contract/answers/library.ts';
import { rawBody } from '../../http/raw-body.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import { checkVersion, sendVersion } from '../../http/versions.ts';
import { languageTag } from '../../library/words/language.ts';
import { readWords } from '../../library/words/read.ts';
import { BILINGUAL_FORMATS, type Precondition, type TrackWords } from '../../library/words/track-words.ts';
import type { WordsPart } from '../../library/words/word-store.ts';
import { overWordLimit, WORD_LIMITS } from '../../library/words/words.ts';

const readOptions = z.object({
  language: z.string().refine(languageTag, 'Use a language code, like "en", "he" or "pt-BR".').optional(),
  encoding: z.string().max(40).optional(),
});

const wordsOptions = readOptions.extend({
  format: z.enum(BILINGUAL_FORMATS).optional().describe('For a body that holds both languages, and replaces both.'),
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
  const what = part === 'words' ? 'This track’s text' : 'This translation';
  const unchanged = (call: Call): Precondition | undefined =>
    call.request.headers['if-match'] === undefined ? undefined : (current) => checkVersion(call, current, what);
  return [
    route({
      method: 'put',
      path,
      access: 'owner',
      summary: `Give a track its ${part}, as a file of lyrics, subtitles or plain text`,
      query: part === 'words' ? wordsOptions : readOptions,
      consumes: 'application/octet-stream',
      answer: wordsAnswer,
      async handle(call) {
        const options = { ...call.query, precondition: unchanged(call) };
        const saved = await words.put(call.param('id'), part, await readFile(call), options);
        sendVersion(call, saved[part]);
        return saved.words;
      },
    }),
    route({
      method: 'get',
      path,
      access: 'borrower',
      summary: `A track’s ${part}`,
      answer: wordsAnswer,
      async handle(call) {
        const current = part === 'words' ? await words.get(call.param('id')) : words.translation(call.param('id'));
        sendVersion(call, current);
        return current;
      },
    }),
    route({
      method: 'delete',
      path,
      access: 'owner',
      summary: `Delete the ${part} that a track was given`,
      handle: (call) => words.delete(call.param('id'), part, unchanged(call)),
    }),
  ];
}

export function wordRoutes({ words }: { words: TrackWords }): Route[] {
  return [
    ...partRoutes(words, 'words', '/api/tracks/:id/words'),
    ...partRoutes(words, 'translation', '/api/tracks/:id/words/translation'),
    route({
      method: 'post',
      path: '/api/words/preview',
      access: 'any-host',
      summary: 'How a file of words would be read. Nothing is saved',
      query: readOptions,
      consumes: 'application/octet-stream',
      answer: wordsAnswer,
      handle: async (call) => readWords(await readFile(call), call.query),
    }),
  ];
}
