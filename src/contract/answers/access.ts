// What the API answers about who is signed in, and about links.

import { z } from 'zod';

const namedRoom = z.object({ id: z.string(), name: z.string() });

export const callerAnswer = z.object({ admin: z.boolean(), hostOf: z.array(namedRoom), guestOf: z.array(namedRoom) });

export const linkAnswer = z.object({ url: z.url(), key: z.string().describe('Also works as a bearer token.') });

export type CallerJson = z.infer<typeof callerAnswer>;
export type LinkJson = z.infer<typeof linkAnswer>;

/** Who can open the listener links. */
export const reachAnswer = z.object({
  /** It is `unknown` if the public URL does not lead back to the server, or does so by a private address. */
  audience: z.enum(['computer', 'network', 'internet', 'unknown']),
  /** Whether the server tried the address, as it does with a public URL. */
  checked: z.boolean(),
  /** Whether a list of addresses keeps some listeners out. */
  restricted: z.boolean(),
  /** Each names its cause and its cure. */
  problems: z.array(z.string()),
});
export type ReachJson = z.infer<typeof reachAnswer>;
