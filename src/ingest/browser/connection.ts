// What the two microphone protocols share: `BrowserSource` speaks the plain one, and `ResumableSource` the numbered
// one.

import { EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';

/** WebSocket close codes, from RFC 6455, 7.4.1. */
export const NORMAL_CLOSURE = 1000;
export const POLICY_VIOLATION = 1008;

export const MAX_MESSAGES_PER_SECOND = 100;
export const MAX_SILENT_SECONDS = 10;

export const SILENT = `No sound has arrived from the browser for ${MAX_SILENT_SECONDS} seconds. Check its connection.`;
export const TOO_FAST = 'Send sound at the pace at which it is spoken.';
export const TOO_MANY_MESSAGES = `Send at most ${MAX_MESSAGES_PER_SECOND} messages a second.`;

/** Logs why a microphone is refused, and returns what its browser is told. The text of a bug stays in the log. */
export function reportRefusal(log: Log, peer: string, error: unknown): string {
  const isExpected = error instanceof EvensongError;
  log[isExpected ? 'info' : 'error']({ peer, cause: messageOf(error) }, 'refused a microphone');
  return isExpected ? error.message : 'Something went wrong on the server.';
}
