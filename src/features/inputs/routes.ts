import { z } from 'zod';
import { allows } from '../../access/rules.ts';
import { hostAction, type RoomAction } from '../../api/rooms/room-action.ts';
import { EvensongError } from '../../base/errors.ts';
import { type InputsJson, inputsAnswer } from '../../contract/answers/inputs.ts';
import type { Links } from '../../http/links.ts';
import type { Route } from '../../http/route.ts';
import type { SrtPorts } from '../../ingest/srt/ports.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { PullSettings } from './pull-store.ts';
import type { Pulls } from './pulls.ts';

const pullSchema = z
  .strictObject({
    url: z.string().trim().max(2000).describe('RTSP, RTMP, HLS or an HTTP stream. It may hold a name and a password.'),
    enabled: z.boolean().describe('A room’s first address starts enabled.'),
    allowPrivate: z.boolean().describe('For the admin alone. A new address starts without it.'),
  })
  .partial();

interface Needs {
  rooms: Rooms;
  links: Links;
  srt: SrtPorts;
  pulls: Pulls;
}

export function inputRoutes({ rooms, links, srt, pulls }: Needs): Route[] {
  function inputsJson({ record: { id, streamKey } }: Room): InputsJson {
    const rtmps = links.rtmps();
    const { port, passphrase, fault = null } = srt.of(id) ?? {};
    const url = `srt://${new URL(links.rtmp()).hostname}:${port}?passphrase=${passphrase}`;
    return {
      feedUrl: `${links.http()}/feed/${streamKey}`,
      rtmpsUrl: rtmps ? `${rtmps}/${streamKey}` : null,
      srtOffered: srt.offered,
      srt: port && passphrase ? { url, port, passphrase, fault } : null,
      pull: pulls.report(id),
    };
  }

  const action = <Body>({ path, ...rest }: RoomAction<Body>): Route =>
    hostAction(rooms, { ...rest, path: `/inputs${path}`, answer: inputsAnswer, view: inputsJson });

  return [
    action({ method: 'get', path: '', summary: 'The ways in, other than plain RTMP and the browser', act: () => {} }),
    action({
      method: 'put',
      path: '/srt',
      summary: 'Give the room an SRT port and a passphrase',
      act: ({ record }) => srt.open(record.id),
    }),
    action({
      method: 'delete',
      path: '/srt',
      summary: 'Close the room’s SRT port, and forget its passphrase',
      act: ({ record }) => srt.remove(record.id),
    }),
    action<Partial<PullSettings>>({
      method: 'patch',
      path: '/pull',
      summary: 'Set the address from which the room fetches a stream, or switch that on or off',
      body: pullSchema,
      act(room, { caller, body }) {
        if (body.allowPrivate && !allows('admin', caller)) {
          throw new EvensongError('forbidden', 'Only the admin can allow a private address. Ask them to.');
        }
        return pulls.set(room, body);
      },
    }),
    action({
      method: 'delete',
      path: '/pull',
      summary: 'Stop fetching, and forget the address',
      act: ({ record }) => pulls.remove(record.id),
    }),
  ];
}
