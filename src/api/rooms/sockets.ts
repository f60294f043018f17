import type { WebSocket } from 'ws';
import { z } from 'zod';
import type { Cancel, Clock } from '../../base/clock.ts';
import { withoutControls } from '../../base/text/controls.ts';
import { validate } from '../../base/validate.ts';
import { LISTENER_SOCKET, type SocketRoute } from '../../http/route.ts';
import type { GuestIdentity } from '../../rooms/broadcast/guests.ts';
import { deskJson } from './desk.ts';
import { ROOM_SOCKET, sendOnly } from './send-only-socket.ts';
import { type SpeakerSocketNeeds, speakerSockets } from './speaker-sockets.ts';

const DESK_EVERY_SECONDS = 0.1;

const guestQuery = z.object({
  guest: z
    .string()
    .min(1)
    .max(64)
    .optional()
    .describe('A random, secret id, the same for a guest’s microphone and monitor. All who give none share one seat.'),
  name: z.string().trim().max(80).overwrite(withoutControls).optional().describe('Shown on the host’s desk.'),
});

/** The prefix keeps the guest link out of any seat that a feature has given to someone. */
function identifyLinkGuest(_roomId: string, query: unknown): GuestIdentity {
  const { guest, name = '' } = validate(guestQuery, query);
  return { seat: guest ? `link:${guest}` : '', name };
}

const metersQuery = z.object({
  hold: z.enum(['true', 'false']).optional().describe('Whether a broadcast is to last while this socket is open.'),
});

const PING_EVERY_SECONDS = 15;

/** A laptop whose lid is closed leaves its socket open. Browsers answer a ping even from a sleeping tab. */
function closeWhenDeaf(socket: WebSocket, clock: Clock): Cancel {
  let hasAnswered = true;
  socket.on('pong', () => {
    hasAnswered = true;
  });
  return clock.every(PING_EVERY_SECONDS, () => {
    if (hasAnswered) socket.ping();
    else socket.terminate();
    hasAnswered = false;
  });
}

export function roomSockets(needs: SpeakerSocketNeeds): SocketRoute[] {
  const { rooms, clock } = needs;
  return [
    {
      ...LISTENER_SOCKET,
      prepare(roomId) {
        const { hub } = rooms.get(roomId);
        return (socket) => hub.add(socket);
      },
    },
    ...speakerSockets(needs, { path: '/api/rooms/:room', access: 'host' }),
    ...speakerSockets(needs, {
      path: '/api/rooms/:room/guest',
      access: 'guest',
      query: guestQuery,
      identify: identifyLinkGuest,
    }),
    {
      ...ROOM_SOCKET,
      path: '/api/rooms/:room/meters',
      access: 'host',
      summary: 'The desk as JSON ten times a second, or null when there is no broadcast',
      query: metersQuery,
      prepare(roomId, query) {
        const { hold } = validate(metersQuery, query);
        const room = rooms.get(roomId);
        const reading = (): string => JSON.stringify(room.broadcast ? deskJson(room.broadcast) : null);
        return (socket) => {
          sendOnly(socket, (send) => clock.every(DESK_EVERY_SECONDS, () => send(reading())));
          if (hold === 'true') socket.on('close', room.hold()).on('close', closeWhenDeaf(socket, clock));
        };
      },
    },
  ];
}
