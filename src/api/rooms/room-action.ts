import type { z } from 'zod';
import { roomAnswer } from '../../contract/answers/rooms.ts';
import type { ItemIds } from '../../http/route.ts';
import { type Call, type Endpoint, type Route, route } from '../../http/route.ts';
import type { Room } from '../../rooms/room.ts';
import { type RoomRouteNeeds, roomJson } from './room-json.ts';

export interface RoomAction<Body> extends Pick<Endpoint, 'method' | 'path' | 'summary'> {
  body?: z.ZodType<Body>;
  usesItems?(call: Call<Body>): ItemIds;
  act(room: Room, call: Call<Body>): unknown;
}

/** A route under `/api/rooms/:room` by which a host does something to the room. It answers with `view` of the room. */
export function hostAction<Body, Answer>(
  rooms: RoomRouteNeeds['rooms'],
  { path, act, view, ...endpoint }: RoomAction<Body> & { answer: z.ZodType<Answer>; view(room: Room): Answer },
): Route {
  return route({
    ...endpoint,
    path: `/api/rooms/:room${path}`,
    access: 'host',
    async handle(call) {
      const room = rooms.get(call.param('room'));
      await act(room, call);
      return view(room);
    },
  });
}

/** A `hostAction` that answers with the whole room, as most do. */
export function roomAction<Body>(needs: RoomRouteNeeds, action: RoomAction<Body>): Route {
  return hostAction(needs.rooms, { ...action, answer: roomAnswer, view: (room) => roomJson(room, needs) });
}
