// What the API answers about the words that a host steps through.

import { z } from 'zod';

export const projectorAnswer = z.object({
  track: z.string().nullable().describe('Whose verses these are. Null for the passages of an item with no track.'),
  item: z
    .object({ index: z.int(), title: z.string(), isWaiting: z.boolean() })
    .nullable()
    .describe('The item of the session or cue that is on. `isWaiting` is true while the host leads it live.'),
  verses: z.array(z.object({ label: z.string().optional(), text: z.string() })),
  verse: z.int().nullable().describe('The one that was last stepped to, counted from 0.'),
  isTimed: z.boolean().describe('Whether the words appear by themselves, and so have no verses to step through.'),
  isClear: z.boolean().describe('Whether no words are shown, until the next verse or item.'),
  isBlank: z.boolean().describe('Whether projectors are dark.'),
});

export type ProjectorJson = z.infer<typeof projectorAnswer>;
