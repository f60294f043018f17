// What the API answers about services.

import { z } from 'zod';
import { shareField } from './fields.ts';
import { ownerFields } from './items.ts';

export const serviceAnswer = z
  .looseObject({
    id: z.string(),
    title: z.string(),
    background: z.string().nullable(),
    wordsPerMinute: z.number().optional(),
    items: z.array(
      z.looseObject({
        kind: z.enum(['song', 'scripture', 'prayer', 'silence']),
        track: z.string().optional(),
        title: z.string(),
        defaultTitle: z
          .string()
          .optional()
          .describe(
            'Present if the item has no title of its own. A `title` that is sent back equal to it is not saved.',
          ),
        live: z.boolean().optional(),
        reference: z.string().optional(),
        bible: z.string().optional(),
        secondBible: z.string().optional(),
        text: z.string().optional(),
        translation: z.string().optional(),
        language: z.string().optional(),
        translationLanguage: z.string().optional(),
        copyright: z.string().optional(),
        wordsPerMinute: z.number().optional(),
        times: z.array(z.number()).optional(),
        trim: z.object({ start: z.number(), end: z.number().optional() }).optional(),
        start: z.number(),
        seconds: z.number(),
      }),
    ),
    state: z.enum(['compiling', 'ready', 'failed']),
    progress: shareField,
    error: z.string().nullable(),
    seconds: z.number(),
    hlsUrl: z.url(),
    downloadUrl: z.url(),
    mp3Url: z.url(),
    ...ownerFields,
    editable: z.boolean().describe('Whether the caller may change it.'),
  })
  .describe('Also has every field that was saved, so it can be changed and sent back.');

export type ServiceJson = z.infer<typeof serviceAnswer>;
