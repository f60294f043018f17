// What the API answers about Bibles and their passages.

import { z } from 'zod';

const about = {
  name: z.string(),
  language: z.string().describe('A language tag, or "und" if it is not known.'),
  copyright: z.string().nullable().describe('The line to show with its words.'),
};

export const bibleAnswer = z.object({ id: z.string(), ...about, verseCount: z.int() });

export const passageAnswer = z.object({
  reference: z.string().describe('Tidied, with this Bible’s name for the book.'),
  verses: z.array(z.object({ chapter: z.int(), verse: z.int(), text: z.string() })),
  ...about,
  osis: z.string().describe('The reference in a form that every Bible takes.'),
});

export type BibleJson = z.infer<typeof bibleAnswer>;
export type PassageJson = z.infer<typeof passageAnswer>;
