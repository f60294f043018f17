import { join } from 'node:path';
import { z } from 'zod';
import { allows } from '../../access/rules.ts';
import type { DiskJson } from '../../contract/answers/disk.ts';
import { diskAnswer } from '../../contract/answers/disk.ts';
import type { Route } from '../../http/route.ts';
import { route } from '../../http/route.ts';
import type { Library } from '../../library/library.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { diskOf } from '../../store/disk.ts';
import { DATA, REMADE } from '../../store/folder.ts';
import type { Retention } from './retention.ts';
import { sizeOfAll } from './sizes.ts';

export interface DiskRouteNeeds {
  library: Pick<Library, 'files' | 'pathOf'>;
  rooms: Pick<Rooms, 'get'>;
  folder: { path: string };
}

const diskQuery = z.object({
  keepRecordingsDays: z.coerce
    .number()
    .int()
    .min(1)
    .optional()
    .describe('Count `expiring` by this, and not by the room’s setting.'),
});

type TrackFile = ReturnType<Library['files']>[number];
const isRecording = ({ recordedAt }: TrackFile): boolean => recordedAt !== null;

export function diskRoutes(retention: Retention, { library, rooms, folder }: DiskRouteNeeds): Route[] {
  const bytesOf = (tracks: readonly TrackFile[]): Promise<number> =>
    sizeOfAll(tracks.map((track) => library.pathOf(track)));
  const shareOf = async (tracks: readonly TrackFile[]): Promise<DiskJson['tracks']> => ({
    count: tracks.length,
    bytes: await bytesOf(tracks),
  });
  const bytesIn = (...names: string[]): Promise<number> => sizeOfAll(names.map((name) => join(folder.path, name)));

  async function wholeServer(tracks: readonly TrackFile[]): Promise<DiskJson['server']> {
    return {
      recordings: (await bytesOf(tracks.filter(isRecording))) + (await bytesIn(DATA.recordings)),
      tracks: await bytesOf(tracks.filter((track) => !isRecording(track))),
      cache: await bytesIn(REMADE.cache),
      podcast: await bytesIn(REMADE.podcast),
      timeShift: await bytesIn(REMADE.timeShift),
      database: await bytesIn(DATA.database, `${DATA.database}-wal`),
    };
  }

  return [
    route({
      method: 'get',
      path: '/api/rooms/:room/disk',
      access: 'host',
      summary: 'What fills the disk',
      query: diskQuery,
      answer: diskAnswer,
      async handle({ param, caller, query }) {
        const { id, keepRecordingsDays } = rooms.get(param('room')).record;
        const all = library.files();
        const own = all.filter(({ room }) => room === id);
        const expiring: TrackFile[] = [];
        for await (const track of retention.expired(id, query.keepRecordingsDays ?? keepRecordingsDays))
          expiring.push(track);
        return {
          ...((await diskOf(folder.path)) ?? { freeBytes: null, sizeBytes: null }),
          recordings: await shareOf(own.filter(isRecording)),
          tracks: await shareOf(own.filter((track) => !isRecording(track))),
          expiring: await shareOf(expiring),
          server: allows('admin', caller) ? await wholeServer(all) : null,
        };
      },
    }),
  ];
}
