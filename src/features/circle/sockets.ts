import { type SpeakerSocketNeeds, speakerSockets } from '../../api/rooms/speaker-sockets.ts';
import { validate } from '../../base/validate.ts';
import type { SocketRoute } from '../../http/route.ts';
import type { Circles } from './circles.ts';
import { ticketQuery } from './routes.ts';

/** The two that the listener's page uses. */
const OFFERED = /\/(microphone\/resumable|monitor\/timed)$/;

/** A guest's sockets, for a listener who has been invited. They last no longer than the invitation. */
export function circleSockets(circles: Circles, needs: SpeakerSocketNeeds): SocketRoute[] {
  const circleOf = (roomId: string) => circles.get(needs.rooms.get(roomId));
  const ticketIn = (query: unknown): string => validate(ticketQuery, query).ticket;
  const sockets = speakerSockets(needs, {
    path: '/r/:room/circle',
    access: 'listener',
    query: ticketQuery,
    identify: (roomId, query) => circleOf(roomId).seatOf(ticketIn(query)),
  });
  return sockets
    .filter(({ path }) => OFFERED.test(path))
    .map((route) => ({
      ...route,
      prepare(roomId, query, request) {
        const take = route.prepare(roomId, query, request);
        const [circle, ticket] = [circleOf(roomId), ticketIn(query)];
        return (socket) => {
          take(socket);
          socket.on('close', circle.own(ticket, socket));
        };
      },
    }));
}
