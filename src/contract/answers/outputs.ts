// What the API answers about a room's ways out, other than HLS.
import { z } from 'zod';

export const restreamAnswer = z.object({
  id: z.string(),
  name: z.string(),
  server: z.string().describe('The scheme and the host, without the path.'),
  keyHint: z.string().describe('At most the last four characters of the key.'),
  enabled: z.boolean(),
  state: z.enum(['off', 'waiting', 'connecting', 'live', 'retrying']),
  reason: z.string().nullable().describe('Why the last attempt failed, in words for the host.'),
});

export const outputsAnswer = z.object({
  mp3Url: z.url().describe('In a room with a passphrase it is a signed link, as is `dashUrl`.'),
  dashUrl: z.url(),
  mp3Listeners: z.int(),
  restreams: z.array(restreamAnswer),
});

export type RestreamJson = z.infer<typeof restreamAnswer>;
export type OutputsJson = z.infer<typeof outputsAnswer>;
