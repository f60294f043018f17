import { z } from 'zod';
import type { AddressRules } from '../../access/address-rules.ts';
import type { Keyring } from '../../access/keyring.ts';
import type { Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { outputsAnswer } from '../../contract/answers/outputs.ts';
import { renderManifest } from '../../hls/live/dash.ts';
import type { Guard } from '../../http/guard.ts';
import type { Links } from '../../http/links.ts';
import { listenUrl } from '../../http/links.ts';
import { deviceOf } from '../../http/request.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import type { OutputReports } from '../../rooms/output-reports.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { ICY_INTERVAL, icyText } from './icy.ts';
import { MP3_BITRATE } from './mp3-encoder.ts';
import type { Mp3Streams } from './mp3-streams.ts';

const MP3 = 'audio/mpeg';
const MPD = 'application/dash+xml';
const LIVE = { method: 'get', access: 'listener' } as const;
const HEADERS = { 'Access-Control-Allow-Origin': '*', 'Cache-Control': 'no-store' };

const manifestQuery = z.object({
  stream: z.string().optional().describe('Set by the manifest itself, so that a player hears its broadcast out.'),
});

export interface RadioRouteNeeds {
  rooms: Rooms;
  outputReports: OutputReports;
  guard: Guard;
  keyring: Keyring;
  addresses: AddressRules;
  links: Links;
  clock: Clock;
}

export function radioRoutes(streams: Mp3Streams, needs: RadioRouteNeeds): Route[] {
  const { rooms, outputReports, guard, keyring, addresses, links, clock } = needs;

  function cutOffWhenShutOut({ request, response, param }: Call): void {
    const room = param('room');
    const stopWatching = keyring.watch(() => {
      try {
        guard.admit(request, LIVE.access, { room });
      } catch {
        response.destroy();
      }
    });
    response.once('close', stopWatching);
  }

  return [
    route({
      ...LIVE,
      path: '/r/:room/live.mp3',
      summary: 'The broadcast as an endless MP3, with titles for a player that sends "Icy-MetaData: 1"',
      produces: MP3,
      handle(call) {
        const { request, response, param } = call;
        const room = rooms.get(param('room'));
        room.tuneIn();
        const withTitles = request.get('Icy-MetaData') === '1';
        // Old radios would play the marks of chunked encoding as sound, so the body ends with the connection.
        response.removeHeader('Transfer-Encoding');
        response.writeHead(200, {
          ...HEADERS,
          'Content-Type': MP3,
          Connection: 'close',
          'X-Accel-Buffering': 'no',
          // Node writes headers as Latin-1, and players read this one as UTF-8.
          'icy-name': Buffer.from(icyText(room.record.name)).toString('latin1'),
          'icy-br': MP3_BITRATE / 1000,
          ...(withTitles && { 'icy-metaint': ICY_INTERVAL }),
        });
        if (request.method === 'HEAD' || request.socket.destroyed) return void response.end();
        cutOffWhenShutOut(call);
        streams.play(room, response, withTitles);
      },
    }),
    route({
      ...LIVE,
      path: '/r/:room/live.mpd',
      summary: 'The broadcast, as a DASH manifest',
      query: manifestQuery,
      produces: MPD,
      handle({ request, response, param, query }) {
        const room = rooms.get(param('room'));
        const stream = query.stream === undefined ? room.tuneIn() : room.findStream(query.stream);
        // Another broadcast has another timeline, which a player cannot switch to by reloading the manifest.
        if (!stream) throw new EvensongError('not-found', 'That broadcast is over. Load live.mpd again.');
        if (stream === room.broadcast?.stream) room.noteRequest(deviceOf(request, addresses));
        const { delaySeconds } = room.record;
        const text = renderManifest(stream, {
          now: clock.now(),
          delaySeconds,
          location: `live.mpd?stream=${stream.id}`,
        });
        // ffmpeg 9 cannot open a manifest that comes in chunks, with no length.
        response.writeHead(200, { ...HEADERS, 'Content-Type': MPD, 'Content-Length': Buffer.byteLength(text) });
        response.end(text);
      },
    }),
    route({
      method: 'get',
      path: '/api/rooms/:room/outputs',
      access: 'host',
      summary: 'The links for radios and DASH players, and how each restream is doing',
      answer: outputsAnswer,
      handle({ param }) {
        const { id } = rooms.get(param('room')).record;
        const folder = listenUrl(links, id, keyring.passOf(id));
        return {
          mp3Url: `${folder}/live.mp3`,
          dashUrl: `${folder}/live.mpd`,
          ...outputReports.of(id),
        };
      },
    }),
  ];
}
