import { z } from 'zod';
import type { Route } from '../../http/route.ts';
import { choiceOf, isSameChoice } from '../../rooms/choice.ts';
import { choiceFields, idsIn, ONE_CHOICE } from '../choice.ts';
import { instantSchema } from './instant.ts';
import { roomAction } from './room-action.ts';
import type { RoomRouteNeeds } from './room-json.ts';

/** What commands a session, and equally what is cued into a broadcast. */
export const commandSchema = z
  .strictObject({
    position: z.number().min(0).optional(),
    playing: z.boolean().optional(),
    skip: z.enum(['next', 'previous']).optional(),
  })
  .refine(({ skip, position }) => !(skip && position !== undefined), 'Give either "skip" or "position".');

const sessionSchema = commandSchema
  .safeExtend({ ...choiceFields, startAt: instantSchema.nullish().transform((at) => at ?? undefined) })
  .refine(({ service, track }) => !(service && track), ONE_CHOICE);

/** Starting and commanding a room's session. */
export function sessionRoutes(needs: RoomRouteNeeds): Route[] {
  const { rooms } = needs;
  const { schedule } = rooms;
  return [
    roomAction(needs, {
      method: 'put',
      path: '/session',
      summary: 'Start a session, or play, pause, seek or skip for everyone',
      body: sessionSchema,
      usesItems({ param, body }) {
        // A host may start what the admin has scheduled for their room, even if they could not have chosen it.
        const [choice, due] = [choiceOf(body), schedule.asking(rooms.get(param('room')).record.id)];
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
  ];
}
