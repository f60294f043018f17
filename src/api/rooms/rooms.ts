import { z } from 'zod';
import { allows } from '../../access/rules.ts';
import { listenerAnswer, roomAnswer } from '../../contract/answers/rooms.ts';
import { settingsSchema } from '../../contract/room-settings.ts';
import { type Route, route } from '../../http/route.ts';
import type { Room } from '../../rooms/room.ts';
import { roomAction } from './room-action.ts';
import { type RoomRouteNeeds, roomJson } from './room-json.ts';

const passphrase = z
  .string()
  .trim()
  .max(200)
  .nullable()
  .describe('Null or empty for none. Case and spaces do not count.');
const changesSchema = settingsSchema.extend({ passphrase }).partial();
const newRoomSchema = changesSchema.required({ name: true });

export function roomRoutes(needs: RoomRouteNeeds): Route[] {
  const { rooms, links, keyring } = needs;

  async function lock({ record }: Room, passphrase: string | null | undefined): Promise<void> {
    if (passphrase) await keyring.setPassphrase(record.id, passphrase);
    else if (passphrase !== undefined) keyring.revoke(record.id, 'listener');
  }

  return [
    route({
      method: 'get',
      path: '/api/rooms',
      access: 'any-host',
      summary: 'The rooms that the caller may run',
      answer: z.array(roomAnswer),
      handle: ({ caller }) =>
        rooms
          .list()
          .filter(({ record }) => allows('host', caller, { room: record.id }))
          .map((room) => roomJson(room, needs)),
    }),
    route({
      method: 'post',
      path: '/api/rooms',
      access: 'admin',
      summary: 'Make a room',
      body: newRoomSchema,
      answer: roomAnswer,
      status: 201,
      usesItems: ({ body }) => [body.background],
      async handle({ response, body: { passphrase, ...settings } }) {
        const room = rooms.create(settings);
        await lock(room, passphrase);
        response.location(`${links.http()}/api/rooms/${room.record.id}`);
        return roomJson(room, needs);
      },
    }),
    route({
      method: 'delete',
      path: '/api/rooms/:room',
      access: 'admin',
      summary: 'Delete a room, with its links and its schedule',
      async handle({ param }) {
        const room = rooms.get(param('room'));
        await rooms.delete(room);
        // A new room of the same name would get the same id, and must not inherit this one's links and passphrase.
        for (const role of ['host', 'guest', 'listener'] as const) keyring.revoke(room.record.id, role);
      },
    }),
    roomAction(needs, { method: 'get', path: '', summary: 'A room, and what it is playing', act: () => {} }),
    roomAction(needs, {
      method: 'patch',
      path: '',
      summary: 'Change a room’s settings, also while it is live',
      body: changesSchema,
      // A host may keep a background that the admin chose for them, even one that they could not choose themselves.
      usesItems: ({ param, body }) =>
        body.background === rooms.get(param('room')).record.background ? [] : [body.background],
      async act(room, { body: { passphrase, ...changes } }) {
        room.update(changes);
        await lock(room, passphrase);
      },
    }),
    roomAction(needs, {
      method: 'post',
      path: '/end',
      summary: 'End the broadcast or the session',
      act: (room) => room.end(),
    }),
    roomAction(needs, {
      method: 'post',
      path: '/finish',
      summary: 'End it, but first wait for words that a stalled link is holding back',
      act: (room) => room.endAfterHeldWords(),
    }),
    roomAction(needs, {
      method: 'post',
      path: '/reopen',
      summary: 'Let a publisher in again straight after an end',
      act: (room) => room.reopen(),
    }),
    roomAction(needs, {
      method: 'post',
      path: '/key',
      summary: 'Replace the stream key',
      act: (room) => room.replaceKey(),
    }),
    route({
      method: 'get',
      path: '/api/rooms/:room/listeners',
      access: 'host',
      summary: 'The pages that are listening, and how well each is in step',
      answer: z.array(listenerAnswer),
      handle: ({ param }) =>
        rooms
          .get(param('room'))
          .hub.listening()
          .map(({ name = null, inStep = false, trailing = 0 }) => ({ name, inStep, trailing })),
    }),
  ];
}
