import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { EvensongError } from '../../base/errors.ts';
import { csvHeading, csvLine, dateAndTimeCells } from '../../base/text/csv.ts';
import { toInstant } from '../../contract/answers/fields.ts';
import { type AttendanceJson, attendanceAnswer } from '../../contract/attendance.ts';
import { type Route, route } from '../../http/route.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { timeZoneSchema } from '../../rooms/schedule/weekly.ts';
import { MAX_PEOPLE } from '../../sync/protocol/attendance.ts';
import type { Attendance } from './attendance.ts';
import type { AttendanceRecord, AttendanceStore } from './attendance-store.ts';

const reportSchema = z.strictObject({
  attendanceId: z.string().max(64).describe('As the room’s socket gave it.'),
  device: z.string().regex(/^[\w-]{1,64}$/, 'Give a random id of up to 64 letters, digits and hyphens.'),
  people: z.number().int().min(1).max(MAX_PEOPLE).default(1),
});

function attendanceJson({ title, startedAt, endedAt, mostAtOnce, devices, people }: AttendanceRecord): AttendanceJson {
  const minutes = Math.round((endedAt - startedAt) / 60);
  return { title, startedAt: toInstant(startedAt), minutes, mostAtOnce, devices, people };
}

async function* attendanceAsCsv(pages: Iterable<AttendanceRecord[]>, timeZone: string): AsyncGenerator<string> {
  const when = dateAndTimeCells(timeZone);
  yield csvHeading(timeZone, ['Service', 'Minutes', 'Most at once', 'Devices (5 minutes or more)', 'People']);
  for (const page of pages) {
    for (const record of page) {
      const { title, minutes, mostAtOnce, devices, people } = attendanceJson(record);
      yield csvLine([...when(record.startedAt), title || 'Live broadcast', minutes, mostAtOnce, devices, people]);
    }
    await setImmediate();
  }
}

export function attendanceRoutes(attendance: Attendance, store: AttendanceStore, rooms: Pick<Rooms, 'get'>): Route[] {
  function catchUp(): void {
    if (attendance.save()) return;
    const message = 'The latest counts could not be saved, so the list would be incomplete. Is the server’s disk full?';
    throw new EvensongError('unavailable', message);
  }

  return [
    route({
      method: 'post',
      path: '/r/:room/attendance',
      access: 'listener',
      summary: 'Count a device that has listened for five minutes, and the people at it',
      body: reportSchema,
      handle: ({ param, body }) => attendance.count(rooms.get(param('room')), body),
    }),
    route({
      method: 'get',
      path: '/api/rooms/:room/attendance',
      access: 'host',
      summary: 'How many came to each of the latest 500 services, newest first',
      answer: z.array(attendanceAnswer),
      handle({ param }) {
        const { id } = rooms.get(param('room')).record;
        catchUp();
        return store.latest(id).map(attendanceJson);
      },
    }),
    route({
      method: 'get',
      path: '/api/rooms/:room/attendance.csv',
      access: 'host',
      summary: 'How many came to every service, oldest first',
      query: z.strictObject({ timeZone: timeZoneSchema.default('UTC') }),
      produces: 'text/csv',
      async handle({ param, query, response }) {
        const { id } = rooms.get(param('room')).record;
        catchUp();
        response.attachment(`attendance_${id}.csv`);
        await pipeline(attendanceAsCsv(store.pages(id), query.timeZone), response);
      },
    }),
  ];
}
