import type { Request } from 'express';
import { SILENT_FRAME } from '../audio/aac.ts';
import { EvensongError } from '../base/errors.ts';
import type { VodSource } from '../hls/vod.ts';
import type { Catalogue } from '../rooms/catalogue.ts';
import type { Rooms } from '../rooms/rooms.ts';
import { LEAD_IN_FRAMES } from '../rooms/session.ts';
import type { Programme } from '../services/programme.ts';
import { param, type Route } from './route.ts';
import { sendVod } from './vod.ts';

function withLeadIn(source: VodSource): VodSource {
  return {
    frames: LEAD_IN_FRAMES + source.frames,
    async read(first, count, signal) {
      const silent = Math.max(0, Math.min(count, LEAD_IN_FRAMES - first));
      const frames = await source.read(Math.max(0, first - LEAD_IN_FRAMES), count - silent, signal);
      return [...Array.from({ length: silent }, () => SILENT_FRAME), ...frames];
    },
  };
}

/** A session's sound and words. They are public while the room plays them, and no longer. */
export function sessionMediaRoutes(rooms: Rooms, catalogue: Catalogue): Route[] {
  function programmeOf(request: Request): Programme {
    const session = rooms.get(param(request, 'room')).findSession(param(request, 'session'));
    if (!session) throw new EvensongError('not-found', 'This session is over. Open the room’s page to see what is on.');
    return session.programme;
  }

  const media = (folder: string, sourceOf: (programme: Programme) => VodSource): Route => ({
    method: 'get',
    path: `/r/:room/session/:session${folder}/:file`,
    access: 'anyone',
    handle(request, response) {
      response.set('Access-Control-Allow-Origin', '*');
      return sendVod(response, sourceOf(programmeOf(request)), param(request, 'file'));
    },
  });

  return [
    {
      method: 'get',
      path: '/r/:room/session/:session/words.json',
      access: 'anyone',
      async handle(request, response) {
        response.set('Cache-Control', 'no-cache').json(await catalogue.wordsOf(programmeOf(request)));
      },
    },
    media('', (programme) => programme),
    media('/synced', withLeadIn),
  ];
}
