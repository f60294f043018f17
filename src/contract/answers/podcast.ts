// What the API answers about a podcast, whose episodes are also the room's past services.

import { z } from 'zod';
import { choiceAnswerFields, instantField } from './fields.ts';
import { wordsAnswer } from './library.ts';

export const episodeAnswer = z.object({
  id: z.string(),
  ...choiceAnswerFields,
  title: z.string(),
  publishedAt: instantField,
  state: z.enum(['preparing', 'ready', 'failed']),
  error: z.string().nullable(),
  inFeed: z.boolean().describe('While an update is being prepared, the sound before it stays in the feed.'),
  outdated: z.boolean().describe('Whether its service has been edited since.'),
});

export const podcastAnswer = z.object({
  feedUrl: z.url().describe('In a room with a passphrase it is a signed link.'),
  pageUrl: z.url().describe('The page of past services. It asks for the passphrase, as the room’s does.'),
  artworkUrl: z.url(),
  hasArtwork: z.boolean().describe('False while it is the built-in picture.'),
  description: z.string(),
  author: z.string(),
  email: z.string(),
  language: z.string(),
  episodes: z.array(episodeAnswer).describe('Newest first.'),
  offers: z
    .array(z.string())
    .describe('The tracks of recent recordings, neither published nor declined. Newest first.'),
});

export const pastServiceAnswer = z.object({
  id: z.string().describe('Its episode in the podcast.'),
  title: z.string(),
  heldAt: instantField.describe('When a recording began; for anything else, when it was published.'),
  seconds: z.number(),
});

export const outlineAnswer = z
  .object({
    items: z.array(z.object({ title: z.string(), start: z.number() })).describe('The order of service.'),
    words: z.array(wordsAnswer),
    scenes: z
      .array(z.object({ start: z.number(), item: z.int().optional(), words: z.int().optional() }))
      .describe('What is shown from each start until the next, as places in the two other lists.'),
  })
  .describe('Times are seconds in the episode’s sound.');

export type PastServiceJson = z.infer<typeof pastServiceAnswer>;
export type OutlineJson = z.infer<typeof outlineAnswer>;
export type EpisodeJson = z.infer<typeof episodeAnswer>;
export type PodcastJson = z.infer<typeof podcastAnswer>;
