import {
  fromAbsolute,
  getDayOfWeek,
  parseDate,
  parseTime,
  toCalendarDate,
  toCalendarDateTime,
} from '@internationalized/date';
import { z } from 'zod';

export const DAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'] as const;

function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
  } catch {
    return false;
  }
  // Newer runtimes also take "+01:00", which knows nothing of daylight saving.
  return /^[a-z]/i.test(name);
}

export const timeZoneSchema = z
  .string()
  .refine(isTimeZone, 'Use the name of a time zone, like "Europe/London" or "America/Chicago".');

export const weeklySchema = z.strictObject({
  day: z.enum(DAYS),
  time: z.string().regex(/^(?:[01]\d|2[0-3]):[0-5]\d$/, 'Use the 24-hour clock, like "09:30" or "18:00".'),
  timeZone: timeZoneSchema,
  from: z.iso.date('Give a date like "2027-03-28".').optional().describe('It begins on or after this day.'),
});

export type Weekly = z.output<typeof weeklySchema>;

/**
 * The first instant later than `after` at which the zone's clocks show that day and time.
 * A time that the clocks skip comes as much later as they jumped; one that they repeat counts the first time only.
 */
export function nextOccurrence({ day, time, timeZone, from }: Weekly, after: number): number {
  const afterEpochSeconds = from ? Math.max(after, parseDate(from).toDate(timeZone).getTime() / 1000 - 1) : after;
  const today = toCalendarDate(fromAbsolute(Math.floor(afterEpochSeconds) * 1000, timeZone));
  // Begin in the past, since a skipped time late on one day falls on the next.
  let date = today.subtract({ days: getDayOfWeek(today, 'en', 'sun') + 7 - DAYS.indexOf(day) });
  for (; ; date = date.add({ weeks: 1 })) {
    const instant = toCalendarDateTime(date, parseTime(time)).toDate(timeZone, 'compatible').getTime() / 1000;
    if (instant > afterEpochSeconds) return instant;
  }
}
