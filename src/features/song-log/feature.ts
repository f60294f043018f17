import type { Rooms } from '../../rooms/rooms.ts';
import type { Feature } from '../feature.ts';
import { songRoutes } from './routes.ts';
import type { SongLogOptions } from './song-log.ts';
import { SongLog } from './song-log.ts';

/** Notes the songs that rooms play, for licence reports. */
export function songLogFeature(needs: SongLogOptions & { rooms: Pick<Rooms, 'get'> }): Feature {
  const songLog = new SongLog(needs);
  return { routes: songRoutes(songLog, needs.rooms), close: () => songLog.close() };
}
