import type { RawData, WebSocket } from 'ws';
import { z } from 'zod';
import type { Clock } from '../../base/clock.ts';
import { RateLimit } from '../../base/rate-limit.ts';
import { withoutControls } from '../../base/text/controls.ts';
import { type ClientMessage, type ListenerStatus, LONGEST_NAME } from '../protocol/messages.ts';

const MAX_UNSENT_BYTES = 1 << 20;
const POLICY_VIOLATION = 1008;
const AS_TEXT = { binary: false };

export const listenerNameSchema = z
  .string()
  .max(LONGEST_NAME)
  .transform((name) => withoutControls(name) || undefined);

export const listenerStatusSchema = z.object({
  listening: z.boolean(),
  name: listenerNameSchema.optional(),
  inStep: z.boolean().optional(),
  trailing: z.number().min(0).max(3600).optional(),
});

export const messageSchema: z.ZodType<ClientMessage> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('ping'), sent: z.number() }),
  listenerStatusSchema.extend({ type: z.literal('status') }),
  z.object({ type: z.literal('amen') }),
]);

function parse(data: RawData): ClientMessage | undefined {
  try {
    return messageSchema.parse(JSON.parse(data.toString()));
  } catch {
    return undefined;
  }
}

/** One open page's socket. A page that misbehaves or stops reading is closed, and holds up no one. */
export class ListenerSocket {
  status: ListenerStatus = { listening: false };
  readonly amens: RateLimit = new RateLimit(1 / 5, 1);
  readonly #socket: WebSocket;
  #answered = true;

  constructor(socket: WebSocket, clock: Clock, onMessage: (message: ClientMessage) => void) {
    this.#socket = socket;
    const messages = new RateLimit(40, 200);
    // After a protocol error, ws closes the socket itself.
    socket.on('error', () => {});
    socket.on('pong', () => {
      this.#answered = true;
    });
    socket.on('message', (data) => {
      if (!messages.allows(clock.now())) return socket.close(POLICY_VIOLATION, 'Too many messages');
      const message = parse(data);
      return message ? onMessage(message) : socket.close(POLICY_VIOLATION, 'Not a message that a listener can send');
    });
  }

  send(json: string | Buffer): void {
    if (this.#socket.bufferedAmount > MAX_UNSENT_BYTES) this.close();
    else this.#socket.send(json, AS_TEXT);
  }

  /** Closes a socket that has not answered since the last call. Browsers answer even in a sleeping tab. */
  checkAlive(): void {
    if (this.#answered) this.#socket.ping();
    else this.close();
    this.#answered = false;
  }

  close(): void {
    this.#socket.terminate();
  }
}
