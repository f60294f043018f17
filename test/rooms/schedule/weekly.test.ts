import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nextOccurrence, weeklySchema } from '../../../src/rooms/schedule/weekly.ts';

const HOUR = 3600;
const WEEK = 168 * HOUR;

test.each([
  ['later today', 'sunday 10:00 Europe/London', '2026-01-04T09:59:59.9Z', '2026-01-04T10:00Z'],
  ['never the same instant', 'sunday 10:00 Europe/London', '2026-01-04T10:00Z', '2026-01-11T10:00Z'],
  ['into summer time', 'sunday 10:00 America/New_York', '2026-03-01T15:00Z', '2026-03-08T14:00Z'],
  ['a skipped time', 'sunday 02:30 America/New_York', '2026-03-08T07:10Z', '2026-03-08T07:30Z'],
  [
    'a skipped time that falls on the next day',
    'saturday 23:30 America/Nuuk',
    '2025-03-30T01:10Z',
    '2025-03-30T01:30Z',
  ],
  ['a repeated time', 'sunday 01:30 America/New_York', '2026-10-31T00:00Z', '2026-11-01T05:30Z'],
  ['a repeated time only once', 'sunday 01:30 America/New_York', '2026-11-01T05:30Z', '2026-11-08T06:30Z'],
  ['a jump of half an hour', 'sunday 02:15 Australia/Lord_Howe', '2026-10-01T00:00Z', '2026-10-03T15:45Z'],
])('%s', (_name, schedule, after, expected) => {
  const [day, time, timeZone] = schedule.split(' ');
  expect(nextOccurrence({ day, time, timeZone }, Date.parse(after) / 1000)).toBe(Date.parse(expected) / 1000);
});

test.each([{ day: 'sun' }, { time: '9:30' }, { time: '24:00' }, { timeZone: 'London' }, { timeZone: '+01:00' }])(
  'refuses %o',
  (fault) => {
    const { error } = weeklySchema.safeParse({ day: 'sunday', time: '09:30', timeZone: 'UTC', ...fault });
    expect(error.issues.map(({ path }) => path)).toEqual([Object.keys(fault)]);
  },
);

/** What the zone's clocks show at an instant, according to Intl. */
function clocksAt(seconds, timeZone) {
  const options = { timeZone, weekday: 'long', hour: '2-digit', minute: '2-digit', hourCycle: 'h23' };
  const parts = new Intl.DateTimeFormat('en', options).formatToParts(seconds * 1000);
  const { weekday, hour, minute } = Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  return { day: weekday.toLowerCase(), time: `${hour}:${minute}`, timeZone };
}

test('for a year in any zone, it comes once a week at its local time, or shifted by a jump of the clocks', () => {
  const zones = fc.constantFrom(...Intl.supportedValuesOf('timeZone'));
  const minutes = fc.integer({ min: Date.UTC(2027, 0) / 60_000, max: Date.UTC(2036, 0) / 60_000 });
  fc.assert(
    fc.property(zones, minutes, (timeZone, minute) => {
      const weekly = weeklySchema.parse(clocksAt(minute * 60, timeZone));
      let last = nextOccurrence(weekly, minute * 60 - 3 * HOUR);
      expect(last).toBeLessThanOrEqual(minute * 60);
      for (let week = 0; week < 52; week++) {
        const next = nextOccurrence(weekly, last);
        expect(Math.abs(next - last - WEEK)).toBeLessThanOrEqual(2 * HOUR);
        const shown = clocksAt(next, timeZone);
        if (shown.time === weekly.time) expect(shown).toEqual(weekly);
        else expect(clocksAt(next - WEEK, timeZone)).toEqual(weekly);
        last = next;
      }
    }),
    { numRuns: 60 },
  );
});
