/** A device has attended a service once it has listened for this long. */
export const ATTENDED_SECONDS = 300;
/** The most people who can say that they share one device. */
export const MAX_PEOPLE = 500;

/** What a page tells the server once it has attended, and again if `people` changes. */
export interface AttendanceReport {
  /** As the room's view gave it. */
  attendanceId: string;
  /** Random, and new for each service, so that no one can be followed from week to week. */
  device: string;
  people: number;
}
