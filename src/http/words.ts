import express, { type Request, type Response } from 'express';
import { z } from 'zod';
import { EvensongError } from '../base/errors.ts';
import { validate } from '../base/validate.ts';
import { languageTag } from '../library/words/language.ts';
import type { WordStore, WordsPart } from '../library/words/store.ts';
import { LIMITS, tooMuch } from '../library/words/words.ts';
import { param, type Route } from './route.ts';

const readOptions = z.object({
  language: z.string().refine(languageTag, 'Use a language code, like "en", "he" or "pt-BR".').optional(),
  encoding: z.string().max(40).optional(),
});

async function readFile(request: Request, response: Response): Promise<Buffer> {
  const error = await new Promise<unknown>((resolve) =>
    express.raw({ limit: LIMITS.bytes, type: () => true })(request, response, resolve),
  );
  if (error instanceof Error && 'status' in error && error.status === 413) throw tooMuch(`${LIMITS.bytes} bytes`);
  if (error) throw error;
  const bytes = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
  // A form's wrapping would pass for a verse of plain text.
  if (request.is('multipart') && bytes.toString('latin1', 0, 2) === '--') {
    throw new EvensongError('invalid', 'Send the file itself as the body, not in a form: curl --upload-file song.lrc');
  }
  return bytes;
}

function partRoutes(words: WordStore, part: WordsPart, path: string): Route[] {
  return [
    {
      method: 'put',
      path,
      access: 'admin',
      async handle(request, response) {
        const options = validate(readOptions, request.query);
        response.json(await words.put(param(request, 'id'), part, await readFile(request, response), options));
      },
    },
    {
      method: 'get',
      path,
      access: 'admin',
      async handle(request, response) {
        const id = param(request, 'id');
        response.json(part === 'words' ? await words.get(id) : words.translation(id));
      },
    },
    {
      method: 'delete',
      path,
      access: 'admin',
      handle(request, response) {
        words.delete(param(request, 'id'), part);
        response.status(204).end();
      },
    },
  ];
}

export function wordRoutes(words: WordStore): Route[] {
  return [
    ...partRoutes(words, 'words', '/api/tracks/:id/words'),
    ...partRoutes(words, 'translation', '/api/tracks/:id/words/translation'),
  ];
}
