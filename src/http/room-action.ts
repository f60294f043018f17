import type { z } from 'zod';
import type { Room } from '../rooms/room.ts';
import { roomAnswer } from './answers.ts';
import { type RoomParts, roomJson } from './room-json.ts';
import { type Call, type Endpoint, type Route, route } from './route.ts';

interface RoomAction<Body> extends Pick<Endpoint, 'method' | 'path' | 'summary'> {
  body?: z.ZodType<Body>;
  act(room: Room, call: Call<Body>): unknown;
}

/** A route under `/api/rooms/:room` by which a host does something to the room. It answers with the room. */
export function roomAction<Body>(parts: RoomParts, { path, act, ...endpoint }: RoomAction<Body>): Route {
  return route({
    ...endpoint,
    path: `/api/rooms/:room${path}`,
    access: 'host',
    answer: roomAnswer,
    async handle(call) {
      const room = parts.rooms.get(call.param('room'));
      await act(room, call);
      return roomJson(room, parts);
    },
  });
}
