// What the API answers about copies in a bucket.

import { z } from 'zod';
import { choiceAnswerFields, shareField } from './fields.ts';

export const copyAnswer = z.object({
  ...choiceAnswerFields,
  url: z.url().describe('HLS, straight from the bucket, once the copy has first been ready.'),
  state: z.enum(['uploading', 'ready', 'retrying']),
  progress: shareField,
  error: z.string().nullable(),
});

export const storageAnswer = z.object({
  enabled: z.boolean(),
  copies: z.array(copyAnswer).describe('Newest first.'),
  removing: z.int().describe('How many copies, of any room, are withdrawn but still in the bucket.'),
});

export type CopyJson = z.infer<typeof copyAnswer>;
export type StorageJson = z.infer<typeof storageAnswer>;
