import { z } from 'zod';
import type { Bibles } from '../bibles/bibles.ts';
import { languageTagOf } from '../bibles/import/language.ts';
import { bibleAnswer, passageAnswer } from '../contract/answers/bibles.ts';
import { type Route, route } from '../http/route.ts';
import { receiveUpload } from '../http/upload.ts';
import { titleSchema } from '../library/tags.ts';

const importQuery = z.object({
  name: titleSchema.optional().describe('Instead of the name in the file.'),
  language: z
    .string()
    .refine((tag) => languageTagOf(tag) !== undefined, 'Give a language tag, such as "es" or "zh-Hant".')
    .optional()
    .describe('Instead of the language in the file.'),
});

export function bibleRoutes({ bibles }: { bibles: Bibles }): Route[] {
  const all = { path: '/api/bibles', access: 'any-host' } as const;
  return [
    route({
      ...all,
      method: 'get',
      summary: 'The Bibles: "kjv", and then those that were imported',
      answer: z.array(bibleAnswer),
      handle: () => bibles.list(),
    }),
    route({
      ...all,
      method: 'post',
      summary: 'Import a Bible for every host: OSIS, USFX, Zefania or USFM, also zipped or gzipped',
      consumes: 'multipart/form-data',
      query: importQuery,
      answer: bibleAnswer,
      status: 201,
      handle: ({ request, query }) => receiveUpload(request, (name, content) => bibles.import(name, content, query)),
    }),
    route({
      method: 'get',
      path: '/api/bibles/:id/passage',
      access: 'any-host',
      summary: 'The verses that a reference names',
      query: z.object({ reference: z.string().describe('Such as "Psalm 23" or "1 Cor 13:4-7, 13".') }),
      answer: passageAnswer,
      handle: ({ param, query }) => bibles.passage(param('id'), query.reference),
    }),
    route({
      method: 'delete',
      path: '/api/bibles/:id',
      access: 'admin',
      summary: 'Delete an imported Bible. Services keep the passages that they took from it',
      handle: ({ param }) => bibles.delete(param('id')),
    }),
  ];
}
