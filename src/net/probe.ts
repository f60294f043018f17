import { z } from 'zod';

/**
 * A probe is a request that a server sends to its own public address, to see what happens to it on the way. The paths
 * are a room's, so that a proxy treats them as it does a listener's requests. The room need not exist.
 */
export const PROBE_PATH = '/r/:room/probe';
export const PROBE_SOCKET_PATH = '/r/:room/probe/socket';

/** Several times the usual wait of a blocking reload. */
export const PROBE_HOLD_SECONDS = 2;

export const probeQuery = z.object({
  /** Any text. It is sent back, which shows that no cache answered in the server's place. */
  echo: z.string().max(64).optional(),
  /** Asks for the answer to be held back, as that to a blocking reload is. */
  hold: z.literal('true').optional(),
});

export const probeAnswer = z.object({
  /** Random, and new at each start. */
  serverId: z.string(),
  echo: z.string().optional(),
  /** The port from which the request came. If it is not the sender's own, something passed the request on. */
  peerPort: z.number().optional(),
  /** The request came from a trusted proxy, or from this computer, and did not say for whom. */
  lacksForwardedFor: z.boolean(),
  /** The address of a proxy that said for whom it spoke, and is not believed. */
  untrustedProxy: z.string().max(64).optional(),
});

export type ProbeAnswer = z.infer<typeof probeAnswer>;
