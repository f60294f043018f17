import type { AppointmentJson } from '../../../src/contract/answers/rooms.ts';

function weekdayAndTime(instant: string, timeZone: string): string {
  const format = { timeZone, weekday: 'long', hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;
  const parts = new Intl.DateTimeFormat('en', format).formatToParts(new Date(instant));
  return ['weekday', 'hour', 'minute'].map((name) => parts.find(({ type }) => type === name)?.value).join(':');
}

function fallsDueAt({ at, weekly }: AppointmentJson, instant: string): boolean {
  const wait = Date.parse(instant) - Date.parse(at);
  if (wait <= 0 || !weekly) return wait === 0;
  return weekdayAndTime(instant, weekly.timeZone).toLowerCase() === `${weekly.day}:${weekly.time}`;
}

/** Another entry that plays something else at a time when this one plays, be it in a later week. Announcements play nothing. */
export function sharerOfSlot(entry: AppointmentJson, all: readonly AppointmentJson[]): AppointmentJson | undefined {
  return all.find(
    (other) =>
      !entry.live &&
      !other.live &&
      (other.service !== entry.service || other.track !== entry.track) &&
      (fallsDueAt(entry, other.at) || fallsDueAt(other, entry.at)),
  );
}
