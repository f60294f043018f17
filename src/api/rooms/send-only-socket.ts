import type { WebSocket } from 'ws';
import type { Cancel } from '../../base/clock.ts';

export const ROOM_SOCKET = { method: 'get', status: 101, maxMessageBytes: 1024 } as const;

/**
 * About half a second of the monitor's sound. Beyond this backlog messages are dropped, as they would come too late to
 * be of use.
 */
const MAX_UNSENT_BYTES = 24_000;
const POLICY_VIOLATION = 1008;

/** Runs a socket on which only the server speaks. `start` returns the way to stop. */
export function sendOnly(socket: WebSocket, start: (send: (data: string | Uint8Array) => void) => Cancel): void {
  const stop = start((data) => socket.bufferedAmount < MAX_UNSENT_BYTES && socket.send(data));
  socket.on('close', stop).on('message', () => socket.close(POLICY_VIOLATION, 'This socket takes no messages'));
}
