import { z } from 'zod';
import { SILENT_FRAME } from '../audio/aac.ts';
import { EvensongError } from '../base/errors.ts';
import type { VodSource } from '../hls/vod.ts';
import { LEAD_IN_FRAMES } from '../rooms/session.ts';
import type { Programme } from '../services/programme.ts';
import { wordsAnswer } from './answers.ts';
import type { Parts } from './parts.ts';
import { type Call, type Route, route } from './route.ts';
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

/** A session's sound and words, and the words of what is cued. They are to be had while the room plays them, and no longer. */
export function sessionMediaRoutes({ rooms, catalogue }: Pick<Parts, 'rooms' | 'catalogue'>): Route[] {
  function programmeOf({ param }: Call): Programme {
    const session = rooms.get(param('room')).findSession(param('session'));
    if (!session) throw new EvensongError('not-found', 'This session is over. Open the room’s page to see what is on.');
    return session.programme;
  }

  function cuedOf({ param }: Call): Programme {
    const programme = rooms.get(param('room')).findCued(param('cue'));
    if (!programme) throw new EvensongError('not-found', 'This is no longer playing.');
    return programme;
  }

  const words = (folder: string, what: string, find: (call: Call) => Programme): Route =>
    route({
      method: 'get',
      path: `/r/:room/${folder}/words.json`,
      access: 'listener',
      summary: `The words of each item of ${what}`,
      answer: z.array(wordsAnswer),
      handle(call) {
        call.response.set('Cache-Control', 'private, no-cache');
        return catalogue.wordsOf(find(call));
      },
    });

  const media = (folder: string, summary: string, sourceOf: (programme: Programme) => VodSource): Route => ({
    method: 'get',
    path: `/r/:room/session/:session${folder}/:file`,
    access: 'listener',
    summary,
    produces: '*/*',
    handle(call) {
      call.response.set('Access-Control-Allow-Origin', '*');
      return sendVod(call.response, sourceOf(programmeOf(call)), call.param('file'));
    },
  });

  return [
    words('session/:session', 'a session', programmeOf),
    words('cue/:cue', 'what is cued into a broadcast', cuedOf),
    media('', 'A session in HLS: begin with index.m3u8', (programme) => programme),
    media('/synced', 'The same after some silence, in which a page gets into step', withLeadIn),
  ];
}
