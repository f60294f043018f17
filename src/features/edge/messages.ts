// What a server and its edges say to each other through Redis. Both must run the same version of this protocol.
import { z } from 'zod';
import { listenerStatusSchema } from '../../sync/server/listener-socket.ts';

const roomCounts = z.object({
  listeners: z.int().min(0),
  sample: z.array(listenerStatusSchema),
  amens: z.object({ count: z.int().min(0), names: z.array(z.string()) }),
});

/** An edge sends this twice a second. It is also a probe of the server's clock. */
export const edgeReportSchema = z.object({
  edge: z.string(),
  /** By the edge's own clock. */
  sent: z.number(),
  /** The edge has missed an update, and asks for the state of every room again. */
  behind: z.boolean(),
  tallies: z.array(z.tuple([z.string(), roomCounts])),
});

const roomState = z.object({
  id: z.string(),
  /** The digest of the pass, if the room has a passphrase. */
  lock: z.string().optional(),
  /** These three are messages for pages, which an edge passes on unread. */
  hello: z.string(),
  room: z.string(),
  presence: z.string(),
});

const updateSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('all'), publicUrl: z.string(), rooms: z.array(roomState) }),
  /** `send` is a message for the edge to pass on to the room's pages. */
  z.object({ type: z.literal('room'), state: roomState, send: z.string().optional() }),
  z.object({ type: z.literal('gone'), id: z.string() }),
  z.object({
    type: z.literal('pong'),
    edge: z.string(),
    sent: z.number(),
    time: z.number(),
    lulls: z.array(z.tuple([z.string(), z.number()])),
  }),
]);

/** From the server to every edge. Redis drops what it cannot deliver, so these are numbered within each `boot`. */
export const numberedUpdateSchema = z.object({ boot: z.string(), number: z.int(), news: updateSchema });

export type EdgeReport = z.infer<typeof edgeReportSchema>;
export type EdgeRoomState = z.infer<typeof roomState>;
export type Update = z.infer<typeof updateSchema>;
export type NumberedUpdate = z.infer<typeof numberedUpdateSchema>;
