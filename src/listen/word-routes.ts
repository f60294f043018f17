import { z } from 'zod';
import { EvensongError } from '../base/errors.ts';
import { wordsAnswer } from '../contract/answers/library.ts';
import { type Route, route } from '../http/route.ts';
import type { Catalogue } from '../rooms/catalogue.ts';
import type { Room } from '../rooms/room.ts';
import type { Rooms } from '../rooms/rooms.ts';
import type { Programme } from '../services/programme.ts';
import { sessionOf } from './media/session.ts';

function cuedOf(room: Room, id: string): Programme {
  const programme = room.findCued(id);
  if (!programme) throw new EvensongError('not-found', 'This is no longer playing.');
  return programme;
}

interface Needs {
  rooms: Rooms;
  catalogue: Catalogue;
}

/** The words of a session, and of what is cued. They are served only while the room plays them. */
export function roomWordRoutes({ rooms, catalogue }: Needs): Route[] {
  const words = (kind: string, what: string, find: (room: Room, id: string) => Programme): Route =>
    route({
      method: 'get',
      path: `/r/:room/${kind}/:${kind}/words.json`,
      access: 'listener',
      summary: `The words of each item of ${what}`,
      answer: z.array(wordsAnswer),
      handle({ response, param }) {
        response.set('Cache-Control', 'private, no-cache');
        return catalogue.wordsOf(find(rooms.get(param('room')), param(kind)));
      },
    });
  return [
    words('session', 'a session', (room, id) => sessionOf(room, id).programme),
    words('cue', 'what is cued into a broadcast', cuedOf),
  ];
}
