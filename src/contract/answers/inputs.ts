// What the API answers about a room's ways in.
import { z } from 'zod';

const fault = z.string().nullable().describe('What is wrong, in words for the host.');

export const inputsAnswer = z.object({
  feedUrl: z.url().describe('Takes a PUT or a POST. Its host and port also take Icecast sources.'),
  rtmpsUrl: z.url().nullable(),
  srtOffered: z.boolean(),
  srt: z.object({ url: z.string(), port: z.int(), passphrase: z.string(), fault }).nullable(),
  pull: z
    .object({
      origin: z.string().describe('The protocol, host and port. The rest may be secret, and is never given out.'),
      enabled: z.boolean(),
      allowPrivate: z.boolean(),
      state: z.enum(['off', 'connecting', 'on-air']),
      fault,
    })
    .nullable(),
});

export type InputsJson = z.infer<typeof inputsAnswer>;
