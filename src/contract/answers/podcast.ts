// What the API answers about a podcast.

import { z } from 'zod';
import { choiceAnswerFields, instantField } from './fields.ts';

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
  artworkUrl: z.url(),
  hasArtwork: z.boolean().describe('False while it is the built-in picture.'),
  description: z.string(),
  author: z.string(),
  email: z.string(),
  language: z.string(),
  episodes: z.array(episodeAnswer).describe('Newest first.'),
});

export type EpisodeJson = z.infer<typeof episodeAnswer>;
export type PodcastJson = z.infer<typeof podcastAnswer>;
