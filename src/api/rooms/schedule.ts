import { z } from 'zod';
import { appointmentAnswer } from '../../contract/answers/rooms.ts';
import { type Route, route } from '../../http/route.ts';
import { titleSchema } from '../../library/tags.ts';
import { choiceOf } from '../../rooms/choice.ts';
import type { AppointmentDetails } from '../../rooms/schedule/appointment-store.ts';
import { weeklySchema } from '../../rooms/schedule/weekly.ts';
import { choiceFields, idsIn, oneChoice } from '../choice.ts';
import { instantSchema } from './instant.ts';
import { appointmentJson, type RoomRouteNeeds } from './room-json.ts';

const DEFAULT_MINUTES = 60;
const MAX_MINUTES = 720;

const appointmentFields = z.strictObject({
  ...choiceFields,
  at: instantSchema.optional(),
  weekly: weeklySchema.optional(),
  position: z.number().min(0).optional(),
  live: z.boolean().optional().describe('Announce a live broadcast, in place of a service or a track.'),
  title: titleSchema.optional().describe('Of a live broadcast.'),
  minutes: z.int().min(1).max(MAX_MINUTES).optional().describe(`Of a live broadcast; ${DEFAULT_MINUTES} if left out.`),
});

function detailsOf(body: z.output<typeof appointmentFields>, context: z.RefinementCtx): AppointmentDetails {
  const { live, title, minutes, position } = body;
  if (!live) {
    if (title || minutes) context.addIssue('"title" and "minutes" are for a live broadcast. Give "live": true too.');
    return { choice: oneChoice(body, context), position: position ?? 0 };
  }
  if (choiceOf(body) || position) {
    context.addIssue('A live broadcast plays nothing by itself. Leave out "service", "track" and "position".');
  }
  if (!title) context.addIssue('Give the live broadcast a "title".');
  return { title: title ?? z.NEVER, minutes: minutes ?? DEFAULT_MINUTES };
}

const appointmentSchema = appointmentFields.transform((body, context) => {
  const details = detailsOf(body, context);
  const when = body.at !== undefined && body.weekly ? undefined : (body.at ?? body.weekly);
  if (when === undefined) context.addIssue('Give either "at" or "weekly".');
  return { details, when: when ?? z.NEVER };
});

/** Announcements are listed only on request, as a program may count on every entry having a service or a track. */
const scheduleQuery = z.object({
  announced: z.enum(['true', 'false']).optional().describe('List the announced live broadcasts too.'),
});

/** The sessions and the announced broadcasts that are to come. */
export function scheduleRoutes({ rooms, catalogue }: RoomRouteNeeds): Route[] {
  const { schedule } = rooms;
  const idOf = (room: string): string => rooms.get(room).record.id;
  const appointments = { path: '/api/rooms/:room/schedule', access: 'host' } as const;
  return [
    route({
      ...appointments,
      method: 'get',
      summary: 'The sessions to come, soonest first',
      query: scheduleQuery,
      answer: z.array(appointmentAnswer),
      handle({ param, query }) {
        const entries = schedule.list(idOf(param('room'))).filter(({ choice }) => choice || query.announced === 'true');
        return entries.map((each) => appointmentJson(each, catalogue));
      },
    }),
    route({
      ...appointments,
      method: 'post',
      summary: 'Schedule a session or announce a live broadcast, once or weekly',
      body: appointmentSchema,
      answer: appointmentAnswer,
      status: 201,
      usesItems: ({ body }) => idsIn(body.details.choice ?? {}),
      handle({ param, body: { details, when } }) {
        return appointmentJson(schedule.add(idOf(param('room')), details, when), catalogue);
      },
    }),
    route({
      ...appointments,
      method: 'delete',
      path: `${appointments.path}/:appointment`,
      summary: 'Take an entry off the schedule',
      handle: ({ param }) => schedule.delete(idOf(param('room')), param('appointment')),
    }),
  ];
}
