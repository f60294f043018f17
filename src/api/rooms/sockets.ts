import type { IncomingMessage } from 'node:http';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import type { AddressRules } from '../../access/address-rules.ts';
import type { Access } from '../../access/rules.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import { validate } from '../../base/validate.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { clientAddress } from '../../http/request.ts';
import { LISTENER_SOCKET, type SocketRoute } from '../../http/route.ts';
import { RecordingDecoder } from '../../ingest/browser/recording-decoder.ts';
import { type MicrophoneArrival, ResumableMicrophones } from '../../ingest/browser/resumable-microphones.ts';
import { BROWSER_FORMATS, BrowserSource, MAX_CHUNK_BYTES } from '../../ingest/browser/source.ts';
import type { Source, SourceSink } from '../../ingest/source.ts';
import type { Speaker } from '../../mixer/voice/voice.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { deskJson } from './desk.ts';

const SOCKET = { method: 'get', status: 101, maxMessageBytes: 1024 } as const;
const DESK_EVERY_SECONDS = 0.1;
/**
 * About half a second of the monitor's sound. Beyond this backlog messages are dropped, as they would come too late to
 * be of use.
 */
const MAX_UNSENT_BYTES = 24_000;
const POLICY_VIOLATION = 1008;

const microphoneQuery = z.object({ format: z.enum(BROWSER_FORMATS).describe('The container of the sound.') });

const resumableQuery = microphoneQuery.extend({
  sender: z.string().min(1).max(64).optional().describe('A random name, the same on each of a sender’s connections.'),
});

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

type Send = (data: string | Uint8Array) => void;

interface Needs {
  rooms: Rooms;
  addresses: AddressRules;
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
}

export function roomSockets(needs: Needs): SocketRoute[] {
  const { rooms, addresses, clock } = needs;
  const resumable = new ResumableMicrophones(needs);

  /** A socket on which only the server speaks. `start` returns the way to stop. */
  const sendOnlySocket = (
    path: string,
    access: Access,
    summary: string,
    start: (room: Room, send: Send) => () => void,
  ): SocketRoute => ({
    ...SOCKET,
    path: `/api/rooms/:room${path}`,
    access,
    summary,
    prepare(roomId) {
      const room = rooms.get(roomId);
      return (socket: WebSocket) => {
        const stop = start(room, (data) => socket.bufferedAmount < MAX_UNSENT_BYTES && socket.send(data));
        socket.on('close', stop).on('message', () => socket.close(POLICY_VIOLATION, 'This socket takes no messages'));
      };
    },
  });

  const admission = (
    roomId: string,
    speaker: Speaker,
    request: IncomingMessage,
  ): Pick<MicrophoneArrival, 'peer' | 'admit'> => {
    const room = rooms.get(roomId);
    const peer = clientAddress(request, addresses);
    // A browser cannot read why an upgrade failed, so the address is checked once the socket is open, when the reason
    // can be sent on it.
    const admit = (source: Source): SourceSink => {
      addresses.check('publish', peer);
      return room.admit(source, speaker);
    };
    return { peer, admit };
  };

  const speakerSockets = (speaker: Speaker, folder: string, access: Access): SocketRoute[] => [
    {
      ...SOCKET,
      path: `/api/rooms/:room${folder}/microphone`,
      access,
      summary: `Speak as the ${access}: send a recording in binary messages as it is made`,
      query: microphoneQuery,
      maxMessageBytes: MAX_CHUNK_BYTES,
      prepare(roomId, query, request) {
        const options = { ...needs, ...admission(roomId, speaker, request), ...validate(microphoneQuery, query) };
        return (socket) => new BrowserSource(socket, options);
      },
    },
    {
      ...SOCKET,
      path: `/api/rooms/:room${folder}/microphone/resumable`,
      access,
      summary: `Speak as the ${access} in numbered pieces, which can be continued on a new connection`,
      query: resumableQuery,
      maxMessageBytes: MAX_CHUNK_BYTES,
      prepare(roomId, query, request) {
        const admitting = admission(roomId, speaker, request);
        const { format, sender } = validate(resumableQuery, query);
        return (socket) =>
          resumable.connect(socket, {
            ...admitting,
            slot: `${roomId}/${speaker}`,
            senderId: sender,
            newDecoder: (options) => new RecordingDecoder({ ...needs, ...options, format }),
          });
      },
      close: () => resumable.close(),
    },
    sendOnlySocket(
      `${folder}/monitor`,
      access,
      `The mix without the ${access}’s own voice, as 16-bit little-endian mono at 24 kHz`,
      (room, send) => room.monitors.add(speaker, send),
    ),
    sendOnlySocket(
      `${folder}/monitor/timed`,
      access,
      'The same for a singer: the song comes ahead of the mix, and each block begins with its time',
      (room, send) => room.monitors.add(speaker, send, true),
    ),
  ];

  const meters = sendOnlySocket(
    '/meters',
    'host',
    'The desk as JSON ten times a second, or null when there is no broadcast',
    (room, send) =>
      clock.every(DESK_EVERY_SECONDS, () => send(JSON.stringify(room.broadcast ? deskJson(room.broadcast) : null))),
  );

  return [
    {
      ...LISTENER_SOCKET,
      prepare(roomId) {
        const { hub } = rooms.get(roomId);
        return (socket) => hub.add(socket);
      },
    },
    ...speakerSockets('voice', '', 'host'),
    ...speakerSockets('guest', '/guest', 'guest'),
    {
      ...meters,
      query: metersQuery,
      prepare(roomId, query, request) {
        const { hold } = validate(metersQuery, query);
        const room = rooms.get(roomId);
        const sendMeters = meters.prepare(roomId, query, request);
        return (socket) => {
          sendMeters(socket);
          if (hold === 'true') socket.on('close', room.hold()).on('close', closeWhenDeaf(socket, clock));
        };
      },
    },
  ];
}
