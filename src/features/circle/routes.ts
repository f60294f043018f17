import { z } from 'zod';
import type { AddressRules } from '../../access/address-rules.ts';
import { subscriberOf } from '../../http/request.ts';
import { type Route, route } from '../../http/route.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { CircleJson, HandJson } from '../../sync/protocol/circle.ts';
import { listenerNameSchema } from '../../sync/server/listener-socket.ts';
import type { Circles } from './circles.ts';

export const ticketQuery = z.object({
  ticket: z.string().min(16).max(64).describe('A random secret that the page makes, by which its hand is known.'),
});

const handAnswer: z.ZodType<HandJson> = z.object({
  state: z.enum(['down', 'raised', 'invited', 'declined']),
});

const circleAnswer: z.ZodType<CircleJson> = z.object({
  canOpen: z.boolean().describe('Whether a host is broadcasting.'),
  isOpen: z.boolean(),
  hands: z
    .array(z.object({ id: z.string(), name: z.string().nullable(), state: z.enum(['raised', 'invited', 'speaking']) }))
    .describe('In the order in which they were raised.'),
});

export function circleRoutes(circles: Circles, needs: { rooms: Rooms; addresses: AddressRules }): Route[] {
  const { rooms, addresses } = needs;
  const circleJson = (room: Room): CircleJson => {
    const circle = circles.find(room);
    return { canOpen: room.broadcast?.hosted ?? false, isOpen: circle !== undefined, hands: circle?.list() ?? [] };
  };
  const ownHand = { path: '/r/:room/circle/hand', access: 'listener', query: ticketQuery } as const;
  const wholeCircle = { path: '/api/rooms/:room/circle', access: 'host' } as const;
  const oneHand = { path: '/api/rooms/:room/circle/hands/:hand', access: 'host' } as const;
  return [
    route({
      ...ownHand,
      method: 'post',
      summary: 'Raise a hand, to ask to speak',
      body: z.strictObject({ name: listenerNameSchema.optional() }),
      answer: handAnswer,
      handle({ param, query, body, request }) {
        const circle = circles.get(rooms.get(param('room')));
        return { state: circle.raise(query.ticket, body.name, subscriberOf(request, addresses)) };
      },
    }),
    route({
      ...ownHand,
      method: 'get',
      summary: 'Learn what has become of a hand, and keep it up',
      answer: handAnswer,
      handle({ param, query, response }) {
        response.set('Cache-Control', 'no-store');
        return { state: circles.find(rooms.get(param('room')))?.ask(query.ticket) ?? 'down' };
      },
    }),
    route({
      ...ownHand,
      method: 'delete',
      summary: 'Lower a hand, and give up any invitation',
      handle: ({ param, query }) => circles.find(rooms.get(param('room')))?.lower(query.ticket),
    }),
    route({
      ...wholeCircle,
      method: 'get',
      summary: 'The hands that are up',
      answer: circleAnswer,
      handle: ({ param }) => circleJson(rooms.get(param('room'))),
    }),
    route({
      ...wholeCircle,
      method: 'put',
      summary: 'Let listeners raise a hand, until this broadcast ends',
      handle: ({ param }) => circles.open(rooms.get(param('room'))),
    }),
    route({
      ...wholeCircle,
      method: 'delete',
      summary: 'Lower every hand, and end every invitation',
      handle: ({ param }) => circles.shut(rooms.get(param('room'))),
    }),
    route({
      ...oneHand,
      method: 'put',
      summary: 'Invite a listener to speak',
      handle: ({ param }) => circles.get(rooms.get(param('room'))).invite(param('hand')),
    }),
    route({
      ...oneHand,
      method: 'delete',
      summary: 'Decline a hand, or end a listener’s turn',
      handle: ({ param }) => circles.find(rooms.get(param('room')))?.dismiss(param('hand')),
    }),
  ];
}
