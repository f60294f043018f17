import type { Request } from 'express';
import { z } from 'zod';
import type { Clock } from '../base/clock.ts';
import { validate } from '../base/validate.ts';
import { choiceOf } from '../rooms/choice.ts';
import type { Room } from '../rooms/room.ts';
import type { Rooms } from '../rooms/rooms.ts';
import { settingsSchema } from '../rooms/settings.ts';
import { weeklySchema } from '../rooms/weekly.ts';
import type { Links } from './links.ts';
import { appointmentJson, roomJson } from './room-json.ts';
import { param, type Route } from './route.ts';

const changesSchema = settingsSchema.partial();
const newRoomSchema = changesSchema.required({ name: true });

const instant = z.iso
  .datetime({ offset: true, error: 'Give an instant with its zone, like "2027-03-28T09:30:00+01:00".' })
  .transform((text) => Date.parse(text) / 1000);
const choiceFields = { service: z.string().min(1).optional(), track: z.string().min(1).optional() };
const ONE_CHOICE = 'Give either "service" or "track".';

const sessionSchema = z
  .strictObject({
    ...choiceFields,
    position: z.number().min(0).optional(),
    playing: z.boolean().optional(),
    startAt: instant.nullish().transform((at) => at ?? undefined),
    skip: z.enum(['next', 'previous']).optional(),
  })
  .refine(({ service, track }) => !(service && track), ONE_CHOICE)
  .refine(({ skip, position }) => !(skip && position !== undefined), 'Give either "skip" or "position".');

const appointmentSchema = z
  .strictObject({ ...choiceFields, at: instant.optional(), weekly: weeklySchema.optional() })
  .transform((body, context) => {
    const choice = body.service && body.track ? undefined : choiceOf(body);
    const when = body.at !== undefined && body.weekly ? undefined : (body.at ?? body.weekly);
    if (choice && when !== undefined) return { choice, when };
    context.addIssue(choice ? 'Give either "at" or "weekly".' : ONE_CHOICE);
    return z.NEVER;
  });

export function roomRoutes(rooms: Rooms, links: Links, clock: Clock): Route[] {
  const { schedule } = rooms;
  const json = (room: Room): object => roomJson(room, schedule, links, clock.now());
  const roomOf = (request: Request): Room => rooms.get(param(request, 'id'));

  /** A route that does something to a room and answers with the room. */
  const action = (method: Route['method'], path: string, act: (room: Room, body: unknown) => unknown): Route => ({
    method,
    path: `/api/rooms/:id${path}`,
    access: 'admin',
    body: 'json',
    async handle(request, response) {
      const room = roomOf(request);
      await act(room, request.body ?? {});
      response.json(json(room));
    },
  });

  return [
    {
      method: 'get',
      path: '/api/rooms',
      access: 'admin',
      handle: (_request, response) => void response.json(rooms.list().map(json)),
    },
    {
      method: 'post',
      path: '/api/rooms',
      access: 'admin',
      body: 'json',
      handle(request, response) {
        const room = rooms.create(validate(newRoomSchema, request.body ?? {}));
        response.status(201).location(`${links.http()}/api/rooms/${room.record.id}`).json(json(room));
      },
    },
    {
      method: 'delete',
      path: '/api/rooms/:id',
      access: 'admin',
      async handle(request, response) {
        await rooms.delete(roomOf(request));
        response.status(204).end();
      },
    },
    action('get', '', () => {}),
    action('patch', '', (room, body) => room.update(validate(changesSchema, body))),
    action('post', '/end', (room) => room.end()),
    action('post', '/reopen', (room) => room.reopen()),
    action('post', '/key', (room) => room.replaceKey()),
    action('put', '/session', (room, body) => {
      const { service, track, ...command } = validate(sessionSchema, body);
      schedule.play(room, choiceOf({ service, track }), command);
    }),
    action('delete', '/due', (room) => schedule.stopAsking(room.record.id)),
    {
      method: 'get',
      path: '/api/rooms/:id/listeners',
      access: 'admin',
      handle(request, response) {
        const statuses = roomOf(request).hub.listening();
        response.json(statuses.map(({ name = null, inStep = false, trailing = 0 }) => ({ name, inStep, trailing })));
      },
    },
    {
      method: 'get',
      path: '/api/rooms/:id/schedule',
      access: 'admin',
      handle: (request, response) => void response.json(schedule.list(roomOf(request).record.id).map(appointmentJson)),
    },
    {
      method: 'post',
      path: '/api/rooms/:id/schedule',
      access: 'admin',
      body: 'json',
      handle(request, response) {
        const { choice, when } = validate(appointmentSchema, request.body ?? {});
        response.status(201).json(appointmentJson(schedule.add(roomOf(request).record.id, choice, when)));
      },
    },
    {
      method: 'delete',
      path: '/api/rooms/:id/schedule/:appointment',
      access: 'admin',
      handle(request, response) {
        schedule.delete(roomOf(request).record.id, param(request, 'appointment'));
        response.status(204).end();
      },
    },
  ];
}
