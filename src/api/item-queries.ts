// What the routes of tracks and of services both take in their query.

import { z } from 'zod';
import type { Grant } from '../access/rules.ts';
import { allows, hostedBy } from '../access/rules.ts';
import { EvensongError } from '../base/errors.ts';
import type { Rooms } from '../rooms/rooms.ts';

const room = z.string().max(100).toLowerCase().optional();

export const ownerQuery = z.object({
  room: room.describe('The room to add it for. Without this it is the admin’s, or that of the last host link shown.'),
});

export const listQuery = z.object({
  q: z.string().max(200).optional().describe('Words to search for.'),
  room: room.describe('Only what the host of this room may play.'),
  limit: z.coerce.number().int().min(1).max(200).optional().describe('Without this, the answer has them all.'),
  offset: z.coerce.number().int().min(0).optional(),
});

/** The caller as the host of just this room, if one is named. A browser may hold the links of several. */
export function actingFor(caller: readonly Grant[], roomId: string | undefined): readonly Grant[] {
  if (roomId === undefined) return caller;
  if (allows('host', caller, { room: roomId })) return [{ role: 'host', room: roomId }];
  throw new EvensongError('forbidden', `Your link is not for the room "${roomId}".`);
}

/** The one room that is to own what the caller adds. Nothing stands for the admin. */
export function ownerFor(
  caller: readonly Grant[],
  roomId: string | undefined,
  rooms: Pick<Rooms, 'get'>,
): string | undefined {
  const acting = actingFor(caller, roomId);
  if (roomId !== undefined) return rooms.get(roomId).record.id;
  return allows('admin', acting) ? undefined : hostedBy(acting).at(-1);
}
