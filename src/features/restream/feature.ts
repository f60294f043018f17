import type { OutputReports } from '../../rooms/output-reports.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { Feature } from '../feature.ts';
import type { RestreamsOptions } from './restreams.ts';
import { Restreams } from './restreams.ts';
import { restreamJson, restreamRoutes } from './routes.ts';

interface Needs extends RestreamsOptions {
  rooms: Pick<Rooms, 'watch' | 'find' | 'get'>;
  outputReports: Pick<OutputReports, 'add'>;
}

/** Sends each room's broadcasts on to RTMP servers elsewhere, such as YouTube's. */
export function restreamFeature(needs: Needs): Feature {
  const { rooms, outputReports } = needs;
  const restreams = new Restreams(needs);
  outputReports.add((roomId) => ({ restreams: restreams.of(roomId).map(restreamJson) }));
  const stopWatching = rooms.watch((room) => {
    if (rooms.find(room.record.id)) restreams.review(room);
    else restreams.forget(room.record.id);
  });
  return {
    routes: restreamRoutes(restreams, rooms),
    close() {
      stopWatching();
      return restreams.close();
    },
  };
}
