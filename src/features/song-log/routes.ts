import { pipeline } from 'node:stream/promises';
import { parseDate } from '@internationalized/date';
import { z } from 'zod';
import type { Access } from '../../access/rules.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { timeZoneSchema } from '../../rooms/schedule/weekly.ts';
import { songsAsCsv } from './csv.ts';
import type { SongLog } from './song-log.ts';

// A form sends a date that was left empty as an empty text.
const day = z.union([z.literal(''), z.iso.date()], 'Give a date like "2027-03-28".').optional();

const querySchema = z
  .strictObject({ from: day, to: day, timeZone: timeZoneSchema.default('UTC') })
  .refine(({ from, to }) => !from || !to || from <= to, 'The first day is after the last. Swap "from" and "to".');

export function songRoutes(songLog: SongLog, rooms: Pick<Rooms, 'get'>): Route[] {
  const sheet = (path: string, access: Access, where: string, roomOf?: (call: Call) => string): Route =>
    route({
      method: 'get',
      path,
      access,
      summary: `The songs played in ${where}, from the day "from" to the end of the day "to"`,
      query: querySchema,
      produces: 'text/csv',
      async handle(call) {
        const { from, to, timeZone } = call.query;
        const midnight = (date: string, days = 0): number => +parseDate(date).add({ days }).toDate(timeZone) / 1000;
        const room = roomOf?.(call);
        const range = { room, from: from ? midnight(from) : 0, to: to ? midnight(to, 1) : Number.MAX_SAFE_INTEGER };
        const plays = await songLog.report(range);
        call.response.attachment(`${['songs', room, from, to].filter(Boolean).join('_')}.csv`);
        await pipeline(songsAsCsv(plays, timeZone), call.response);
      },
    });
  return [
    sheet('/api/rooms/:room/songs.csv', 'host', 'a room', ({ param }) => rooms.get(param('room')).record.id),
    sheet('/api/songs.csv', 'admin', 'all rooms, deleted ones too'),
  ];
}
