import type { Rooms } from '../../rooms/rooms.ts';
import type { Database } from '../../store/database.ts';
import type { Feature } from '../feature.ts';
import { Attendance, type AttendanceOptions } from './attendance.ts';
import { AttendanceStore } from './attendance-store.ts';
import { attendanceRoutes } from './routes.ts';

/** Counts how many come to each service, and keeps nothing about who they are. */
export function attendanceFeature(
  needs: AttendanceOptions & { database: Database; rooms: Pick<Rooms, 'get'> },
): Feature {
  const store = new AttendanceStore(needs.database);
  const attendance = new Attendance(store, needs);
  return { routes: attendanceRoutes(attendance, store, needs.rooms), close: () => attendance.close() };
}
