import { z } from 'zod';
import type { AddressRules } from '../../access/address-rules.ts';
import { onOneLine, withoutDirectionOverrides } from '../../base/text/controls.ts';
import { instantField } from '../../contract/answers/fields.ts';
import type { Guard } from '../../http/guard.ts';
import { subscriberOf } from '../../http/request.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { LONGEST_NAME } from '../../sync/protocol/messages.ts';
import { LONGEST_PRAYER } from '../../sync/protocol/prayers.ts';
import type { Prayers } from './prayers.ts';

/** One paragraph, with no control characters or direction overrides, which could garble the screen around it. */
const paragraph = (longest: number): z.ZodString =>
  z
    .string()
    .max(longest, `Keep it to ${longest} characters.`)
    .overwrite((text) => onOneLine(withoutDirectionOverrides(text)));

const device = z.string().min(1).max(64).describe('A random id that a page makes for itself. It is not stored.');

const requestSchema = z.strictObject({
  text: paragraph(LONGEST_PRAYER).min(1, 'Write what you would like prayer for.'),
  name: paragraph(LONGEST_NAME).nullish(),
  share: z.boolean().default(false).describe('Whether the host may show it to the room.'),
  device: device.optional(),
  draft: z.string().min(16).max(64).optional().describe('A random secret. A later request with it replaces this one.'),
});

const shownAnswer = z.object({ id: z.string(), text: z.string(), name: z.string().nullable() });

const prayerAnswer = shownAnswer.extend({
  share: z.boolean(),
  shown: z.boolean(),
  done: z.boolean().describe('Whether the host has ticked it off.'),
  praying: z.int().describe('How many have tapped "I am praying" in the service that is on.'),
  sentAt: instantField,
});

export interface PrayerRouteNeeds {
  rooms: Pick<Rooms, 'get'>;
  addresses: AddressRules;
  guard: Pick<Guard, 'checkOrigin'>;
}

export function prayerRoutes(prayers: Prayers, { rooms, addresses, guard }: PrayerRouteNeeds): Route[] {
  const roomOf = ({ param }: Call): Room => rooms.get(param('room'));
  /** An open room asks for no credentials, so without this check another site could have its visitors send requests. */
  const senderAddress = ({ request }: Call): string => {
    guard.checkOrigin(request);
    return subscriberOf(request, addresses);
  };
  return [
    route({
      method: 'post',
      path: '/r/:room/prayers',
      access: 'listener',
      summary: 'Ask for prayer',
      body: requestSchema,
      answer: z.object({ id: z.string() }),
      status: 201,
      handle(call) {
        const { text, name, share, device, draft } = call.body;
        const sender = { address: senderAddress(call), device };
        return { id: prayers.ask(roomOf(call), { text, name: name || null, share, draft }, sender) };
      },
    }),
    route({
      method: 'get',
      path: '/r/:room/prayers',
      access: 'listener',
      summary: 'The prayer requests that the host is showing',
      answer: z.array(shownAnswer),
      handle(call) {
        call.response.set('Cache-Control', 'no-store');
        return prayers.shown(roomOf(call));
      },
    }),
    route({
      method: 'post',
      path: '/r/:room/prayers/:prayer/praying',
      access: 'listener',
      summary: 'Say "I am praying". A device counts once.',
      body: z.strictObject({ device }),
      handle: (call) =>
        prayers.pray(roomOf(call), call.param('prayer'), { ...call.body, address: senderAddress(call) }),
    }),
    route({
      method: 'get',
      path: '/api/rooms/:room/prayers',
      access: 'host',
      summary: 'All of a room’s prayer requests, oldest first',
      answer: z.array(prayerAnswer),
      handle: (call) => prayers.list(roomOf(call)),
    }),
    route({
      method: 'delete',
      path: '/api/rooms/:room/prayers',
      access: 'host',
      summary: 'Delete all of a room’s prayer requests',
      handle: (call) => prayers.deleteAll(roomOf(call)),
    }),
    route({
      method: 'patch',
      path: '/api/rooms/:room/prayers/:prayer',
      access: 'host',
      summary: 'Show a prayer request, take it down, or tick it off',
      body: z.strictObject({ shown: z.boolean().optional(), done: z.boolean().optional() }),
      answer: prayerAnswer,
      handle: (call) => prayers.change(roomOf(call), call.param('prayer'), call.body),
    }),
    route({
      method: 'delete',
      path: '/api/rooms/:room/prayers/:prayer',
      access: 'host',
      summary: 'Delete a prayer request',
      handle: (call) => prayers.delete(roomOf(call), call.param('prayer')),
    }),
    route({
      method: 'get',
      path: '/api/rooms/:room/amens',
      access: 'host',
      summary: 'The Amens of the last five minutes, with the latest names',
      answer: z.object({ count: z.int(), names: z.array(z.string()) }),
      handle: (call) => roomOf(call).hub.recentAmens(),
    }),
  ];
}
