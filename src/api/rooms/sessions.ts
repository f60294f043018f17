import { z } from 'zod';
import { appointmentAnswer } from '../../contract/answers/rooms.ts';
import { type Route, route } from '../../http/route.ts';
import { titleSchema } from '../../library/tags.ts';
import { choiceOf, isSameChoice } from '../../rooms/choice.ts';
import type { BroadcastPlan, SessionPlan } from '../../rooms/schedule/appointment-store.ts';
import { weeklySchema } from '../../rooms/schedule/weekly.ts';
import { choiceFields, idsIn, ONE_CHOICE, oneChoice } from '../choice.ts';
import { roomAction } from './room-action.ts';
import { appointmentJson, type RoomRouteNeeds } from './room-json.ts';

const instant = z.iso
  .datetime({ offset: true, error: 'Give an instant with its zone, like "2027-03-28T09:30:00+01:00".' })
  .transform((text) => Date.parse(text) / 1000);

/** What commands a session, and equally what is cued into a broadcast. */
export const commandSchema = z
  .strictObject({
    position: z.number().min(0).optional(),
    playing: z.boolean().optional(),
    skip: z.enum(['next', 'previous']).optional(),
  })
  .refine(({ skip, position }) => !(skip && position !== undefined), 'Give either "skip" or "position".');

const sessionSchema = commandSchema
  .safeExtend({ ...choiceFields, startAt: instant.nullish().transform((at) => at ?? undefined) })
  .refine(({ service, track }) => !(service && track), ONE_CHOICE);

const DEFAULT_MINUTES = 60;
const MAX_MINUTES = 720;

const appointmentFields = z.strictObject({
  ...choiceFields,
  at: instant.optional(),
  weekly: weeklySchema.optional(),
  position: z.number().min(0).optional(),
  live: z.boolean().optional().describe('Announce a live broadcast, in place of a service or a track.'),
  title: titleSchema.optional().describe('Of a live broadcast.'),
  minutes: z.int().min(1).max(MAX_MINUTES).optional().describe(`Of a live broadcast; ${DEFAULT_MINUTES} if left out.`),
});

function planOf(body: z.output<typeof appointmentFields>, context: z.RefinementCtx): SessionPlan | BroadcastPlan {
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
  const plan = planOf(body, context);
  const when = body.at !== undefined && body.weekly ? undefined : (body.at ?? body.weekly);
  if (when === undefined) context.addIssue('Give either "at" or "weekly".');
  return { plan, when: when ?? z.NEVER };
});

/** Announcements are listed only on request, as a program may count on every entry having a service or a track. */
const scheduleQuery = z.object({
  announced: z.enum(['true', 'false']).optional().describe('List the announced live broadcasts too.'),
});

/** Sessions, now and to come. */
export function sessionRoutes(needs: RoomRouteNeeds): Route[] {
  const { rooms, catalogue } = needs;
  const { schedule } = rooms;
  const idOf = (room: string): string => rooms.get(room).record.id;
  const appointments = { path: '/api/rooms/:room/schedule', access: 'host' } as const;
  return [
    roomAction(needs, {
      method: 'put',
      path: '/session',
      summary: 'Start a session, or play, pause, seek or skip for everyone',
      body: sessionSchema,
      usesItems({ param, body }) {
        // A host may start what the admin has scheduled for their room, even if they could not have chosen it.
        const [choice, due] = [choiceOf(body), schedule.asking(idOf(param('room')))];
        return choice && due && isSameChoice(choice, due.choice) ? [] : idsIn(body);
      },
      act(room, { body: { service, track, ...command } }) {
        schedule.play(room, choiceOf({ service, track }), command);
      },
    }),
    roomAction(needs, {
      method: 'post',
      path: '/speak',
      summary:
        'Pause the session to speak: it becomes a broadcast, with the same service cued and paused at that place',
      act: (room) => room.pauseToSpeak(),
    }),
    roomAction(needs, {
      method: 'delete',
      path: '/due',
      summary: 'Decline the scheduled session that is waiting',
      act: (room) => schedule.stopAsking(room.record.id),
    }),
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
      usesItems: ({ body }) => idsIn(body.plan.choice ?? {}),
      handle({ param, body: { plan, when } }) {
        return appointmentJson(schedule.add(idOf(param('room')), plan, when), catalogue);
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
