import { fromAbsolute } from '@internationalized/date';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CalendarWriter } from '../../../src/features/calendar/calendar-writer.ts';
import { DAYS, nextOccurrence } from '../../../src/rooms/schedule/weekly.ts';
import { readCalendar } from './read-calendar.ts';

const at = (instant) => Date.parse(instant) / 1000;
const NOW = at('2027-03-01T12:00Z');
const writer = new CalendarWriter();
const write = (event, now = NOW, name = 'Chapel') =>
  writer.write({
    name,
    roomUrl: 'https://example.org/r/main',
    now,
    events: [{ id: 'a', title: 'Evening prayer', seconds: 3600, firstAt: now, ...event }],
  });
const writeWeekly = (weekly, now = NOW) => write({ weekly, firstAt: nextOccurrence(weekly, now) }, now);

test.each([
  ['Europe/London', '2027-03-20', ['2027-03-21T10:00Z', '2027-03-28T09:00Z']],
  ['europe/london', '2027-10-23', ['2027-10-24T09:00Z', '2027-10-31T10:00Z']],
  ['America/New_York', '2027-03-06', ['2027-03-07T15:00Z', '2027-03-14T14:00Z']],
  ['Australia/Adelaide', '2027-03-27', ['2027-03-27T23:30Z', '2027-04-04T00:30Z']],
  ['Asia/Kolkata', '2027-03-20', ['2027-03-21T04:30Z', '2027-03-28T04:30Z']],
  ['Europe/London', '2060-03-20', ['2060-03-21T10:00Z', '2060-03-28T09:00Z']],
])('ten on Sunday in %s, from %s, is at %j', async (timeZone, from, instants) => {
  const [event] = readCalendar(await writeWeekly({ day: 'sunday', time: '10:00', timeZone, from }));
  expect(event.starts(2)).toEqual(instants.map(at));
});

test.each([
  'Europe/Dublin',
  'America/St_Johns',
  'America/Santiago',
  'America/Nuuk',
  'Australia/Lord_Howe',
  'Pacific/Chatham',
  'Africa/Casablanca',
  'Africa/Cairo',
  'Asia/Jerusalem',
  'Asia/Kathmandu',
  'Africa/Nairobi',
  'UTC',
])('for three years, a calendar in %s has the instants at which the schedule falls due', async (timeZone) => {
  const offsetAt = (instant) => fromAbsolute(instant * 1000, timeZone).offset;
  // Readers differ about a time that the clocks skip or repeat.
  const isAtAChange = (instant) => offsetAt(instant - 3601) !== offsetAt(instant + 3601);
  const times = fc.nat(1439).map((minute) => new Date(minute * 60_000).toISOString().slice(11, 16));
  const nows = fc.integer({ min: at('2022-01-01T00:00Z'), max: at('2030-01-01T00:00Z') });
  const agrees = fc.asyncProperty(fc.constantFrom(...DAYS), times, nows, async (day, time, now) => {
    const weekly = { day, time, timeZone };
    const starts = readCalendar(await writeWeekly(weekly, now))[0].starts(156);
    expect(starts).toHaveLength(156);
    let due = now;
    for (const start of starts) {
      due = nextOccurrence(weekly, due);
      if (start !== due && !isAtAChange(due)) expect(start).toBe(due);
    }
  });
  await fc.assert(agrees, { seed: 1, numRuns: 4 });
});

test('a first occurrence that the clocks push into the next day does not move the later ones', async () => {
  const weekly = { day: 'saturday', time: '23:30', timeZone: 'America/Nuuk', from: '2027-03-27' };
  expect(readCalendar(await writeWeekly(weekly))[0].starts(2)[1]).toBe(at('2027-04-04T00:30Z'));
});

test('any title and name stay text, in lines of at most 75 bytes', async () => {
  const pieces = fc.constantFrom('a', ' ', ',', ';', ':', '\\', '"', '\n', 'END:VEVENT', 'صلاة', '🙏');
  const texts = fc.string({ unit: pieces, minLength: 1, maxLength: 60 });
  const staysText = fc.asyncProperty(texts, async (title) => {
    const file = await write({ title }, NOW, title);
    expect(readCalendar(file).map(({ summary }) => summary)).toEqual([title]);
    for (const line of file.split('\r\n')) expect(Buffer.byteLength(line)).toBeLessThanOrEqual(75);
    expect(file).not.toMatch(/[^\r]\n/);
  });
  await fc.assert(staysText, { seed: 1, numRuns: 50 });
});
