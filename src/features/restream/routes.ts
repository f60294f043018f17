import { z } from 'zod';
import { outputsAnswer, type RestreamJson, restreamAnswer } from '../../contract/outputs.ts';
import { listenUrl } from '../../http/links.ts';
import type { Parts } from '../../http/parts.ts';
import { type Route, route } from '../../http/route.ts';
import { keyHintOf, showServer } from './destination.ts';
import type { Restream } from './restream.ts';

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

function restreamJson({ destination, state, reason }: Restream): RestreamJson {
  const { id, name, enabled } = destination;
  const shown = { server: showServer(destination), keyHint: keyHintOf(destination) };
  return { id, name, ...shown, enabled, state, reason: reason ?? null };
}

/** What a host sees and sets up of the ways out other than HLS. */
export function outputRoutes(parts: Pick<Parts, 'rooms' | 'outputs' | 'keyring' | 'links'>): Route[] {
  const { rooms, outputs, keyring, links } = parts;
  const one = { path: '/api/rooms/:room/restreams/:restream', access: 'host' } as const;
  return [
    route({
      method: 'get',
      path: '/api/rooms/:room/outputs',
      access: 'host',
      summary: 'The links for radios and DASH players, and how each restream is doing',
      answer: outputsAnswer,
      handle({ param }) {
        const { id } = rooms.get(param('room')).record;
        const folder = listenUrl(links, id, keyring.passOf(id));
        return {
          mp3Url: `${folder}/live.mp3`,
          dashUrl: `${folder}/live.mpd`,
          mp3Listeners: outputs.report(id).mp3Listeners,
          restreams: outputs.restreams.of(id).map(restreamJson),
        };
      },
    }),
    route({
      method: 'post',
      path: '/api/rooms/:room/restreams',
      access: 'host',
      summary: 'Send the room’s broadcasts to an RTMP or RTMPS server too',
      body: newRestreamSchema,
      answer: restreamAnswer,
      status: 201,
      handle: async ({ param, body }) => restreamJson(await outputs.restreams.add(rooms.get(param('room')), body)),
    }),
    route({
      ...one,
      method: 'patch',
      summary: 'Switch a restream off or on, or give it a new key',
      body: changesSchema,
      answer: restreamAnswer,
      handle: ({ param, body }) =>
        restreamJson(outputs.restreams.change(rooms.get(param('room')), param('restream'), body)),
    }),
    route({
      ...one,
      method: 'delete',
      summary: 'Stop a restream, and forget its key',
      handle: ({ param }) => outputs.restreams.remove(rooms.get(param('room')), param('restream')),
    }),
  ];
}
