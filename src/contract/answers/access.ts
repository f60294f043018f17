// What the API answers about who is signed in, and about links.

import { z } from 'zod';

const namedRoom = z.object({ id: z.string(), name: z.string() });

export const callerAnswer = z.object({ admin: z.boolean(), hostOf: z.array(namedRoom), guestOf: z.array(namedRoom) });

export const linkAnswer = z.object({ url: z.url(), key: z.string().describe('Also works as a bearer token.') });

export type CallerJson = z.infer<typeof callerAnswer>;
export type LinkJson = z.infer<typeof linkAnswer>;
