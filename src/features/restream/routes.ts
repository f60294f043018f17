import { z } from 'zod';
import { type RestreamJson, restreamAnswer } from '../../contract/answers/outputs.ts';
import { type Route, route } from '../../http/route.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { keyHintOf, showServer } from './destination.ts';
import type { Restream } from './restream.ts';
import type { Restreams } from './restreams.ts';

const keySchema = z
  .string()
  .trim()
  .max(500)
  .regex(/^[!-~]*$/, 'A stream key has no spaces or accents. Copy it again from the service.');

const newRestreamSchema = z.strictObject({
  name: z.string().trim().min(1).max(100),
  url: z.string().trim().max(500).describe('rtmp:// or rtmps://, as OBS takes it for its server.'),
  key: keySchema.optional().describe('If it is left out, it is the last part of `url`.'),
});

const changesSchema = z.strictObject({ enabled: z.boolean().optional(), key: keySchema.min(1).optional() });

export function restreamJson({ destination, state, reason }: Restream): RestreamJson {
  const { id, name, enabled } = destination;
  const shown = { server: showServer(destination), keyHint: keyHintOf(destination) };
  return { id, name, ...shown, enabled, state, reason: reason ?? null };
}

export function restreamRoutes(restreams: Restreams, rooms: Pick<Rooms, 'get'>): Route[] {
  const one = { path: '/api/rooms/:room/restreams/:restream', access: 'host' } as const;
  return [
    route({
      method: 'post',
      path: '/api/rooms/:room/restreams',
      access: 'host',
      summary: 'Send the room’s broadcasts to an RTMP or RTMPS server too',
      body: newRestreamSchema,
      answer: restreamAnswer,
      status: 201,
      handle: async ({ param, body }) => restreamJson(await restreams.add(rooms.get(param('room')), body)),
    }),
    route({
      ...one,
      method: 'patch',
      summary: 'Switch a restream off or on, or give it a new key',
      body: changesSchema,
      answer: restreamAnswer,
      handle: ({ param, body }) => restreamJson(restreams.change(rooms.get(param('room')), param('restream'), body)),
    }),
    route({
      ...one,
      method: 'delete',
      summary: 'Stop a restream, and forget its key',
      handle: ({ param }) => restreams.remove(rooms.get(param('room')), param('restream')),
    }),
  ];
}
