import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import type { AddressRules } from '../../access/address-rules.ts';
import type { Access } from '../../access/rules.ts';
import type { Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import { validate } from '../../base/validate.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { clientAddress } from '../../http/request.ts';
import type { SocketRoute } from '../../http/route.ts';
import { BROWSER_FORMATS } from '../../ingest/browser/containers.ts';
import { RecordingDecoder } from '../../ingest/browser/recording-decoder.ts';
import { type MicrophoneArrival, ResumableMicrophones } from '../../ingest/browser/resumable-microphones.ts';
import { BrowserSource, MAX_CHUNK_BYTES } from '../../ingest/browser/source.ts';
import type { Source, SourceSink } from '../../ingest/source.ts';
import { guestSpeaker, type Speaker } from '../../mixer/voice/voice.ts';
import type { GuestIdentity } from '../../rooms/broadcast/guests.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { ROOM_SOCKET, sendOnly } from './send-only-socket.ts';

const NORMAL_CLOSURE = 1000;

const microphoneQuery = z.object({ format: z.enum(BROWSER_FORMATS).describe('The container of the sound.') });

const resumableQuery = microphoneQuery.extend({
  sender: z.string().min(1).max(64).optional().describe('A random name, the same on each of a sender’s connections.'),
});

export interface SpeakerSocketNeeds {
  rooms: Rooms;
  addresses: AddressRules;
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
}

type Query = Parameters<SocketRoute['prepare']>[1];

export interface SpeakerSocketOptions {
  /** What comes before `/microphone` and `/monitor`, with `:room` in it. */
  path: string;
  access: Access;
  /** Which guest is connecting. It throws to refuse the upgrade. Without it, the sockets are the host's. */
  identify?(roomId: string, query: Query): GuestIdentity;
  /** The fields that `identify` reads, for the API's description. */
  query?: z.ZodObject;
}

const speakerOf = (guest: GuestIdentity | undefined): Speaker => (guest ? guestSpeaker(guest.seat) : 'voice');

/** The sockets of someone who speaks from a browser: two kinds of microphone, and two of monitor. */
export function speakerSockets(needs: SpeakerSocketNeeds, options: SpeakerSocketOptions): SocketRoute[] {
  const { rooms, addresses } = needs;
  const { path, access, identify, query: identityQuery } = options;
  const who = identify ? 'guest' : 'host';
  const resumable = new ResumableMicrophones(needs);

  const arrival = (
    roomId: string,
    query: Query,
    request: IncomingMessage,
  ): Pick<MicrophoneArrival, 'peer' | 'admit' | 'isMuted' | 'slot'> => {
    const room = rooms.get(roomId);
    const guest = identify?.(roomId, query);
    const peer = clientAddress(request, addresses);
    // A browser cannot read why an upgrade failed, so the address is checked once the socket is open, when the reason
    // can be sent on it.
    const admit = (source: Source): SourceSink => {
      addresses.check('publish', peer);
      return room.admit(source, guest);
    };
    const isMuted = (): boolean => Boolean(guest && room.broadcast?.guests.isMuted(guest.seat));
    return { peer, admit, isMuted, slot: `${roomId}/${speakerOf(guest)}` };
  };

  const monitor = (ending: string, summary: string, isTimed: boolean): SocketRoute => ({
    ...ROOM_SOCKET,
    path: `${path}${ending}`,
    access,
    summary,
    query: identityQuery,
    prepare(roomId, query) {
      const { monitors } = rooms.get(roomId);
      const guest = identify?.(roomId, query);
      return (socket) => {
        // A client that names no seat expects its monitor to last from one broadcast to the next.
        const onSentAway = guest?.seat ? (reason: string) => socket.close(NORMAL_CLOSURE, reason) : undefined;
        sendOnly(socket, (send) => monitors.add(speakerOf(guest), send, { isTimed, onSentAway }));
      };
    },
  });

  return [
    {
      ...ROOM_SOCKET,
      path: `${path}/microphone`,
      access,
      summary: `Speak as the ${who}: send a recording in binary messages as it is made`,
      query: microphoneQuery.extend(identityQuery?.shape ?? {}),
      maxMessageBytes: MAX_CHUNK_BYTES,
      prepare(roomId, query, request) {
        const source = { ...needs, ...arrival(roomId, query, request), ...validate(microphoneQuery, query) };
        return (socket) => new BrowserSource(socket, source);
      },
    },
    {
      ...ROOM_SOCKET,
      path: `${path}/microphone/resumable`,
      access,
      summary: `Speak as the ${who} in numbered pieces, which can be continued on a new connection`,
      query: resumableQuery.extend(identityQuery?.shape ?? {}),
      maxMessageBytes: MAX_CHUNK_BYTES,
      prepare(roomId, query, request) {
        const arriving = arrival(roomId, query, request);
        const { format, sender } = validate(resumableQuery, query);
        return (socket) =>
          resumable.connect(socket, {
            ...arriving,
            senderId: sender,
            newDecoder: (decoding) => new RecordingDecoder({ ...needs, ...decoding, format }),
          });
      },
      close: () => resumable.close(),
    },
    monitor('/monitor', `The mix without the ${who}’s own voice, as 16-bit little-endian mono at 24 kHz`, false),
    monitor(
      '/monitor/timed',
      'The same for a singer: the song comes ahead of the mix, and each block begins with its time',
      true,
    ),
  ];
}
