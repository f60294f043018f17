import { setImmediate as nextTurn } from 'node:timers/promises';
import { fromAbsolute, getDayOfWeek, toCalendarDate } from '@internationalized/date';
import { escape as escapeText, foldLines } from 'ical-generator';
import { clamp } from '../../base/math.ts';
import { DAYS, type Weekly } from '../../rooms/schedule/weekly.ts';
import { dateTimeText, timeZoneLines, WEEKDAYS } from './time-zone.ts';

const ALARM_MINUTES = 15;
/** The most years before and after this one for which a zone's changes of clocks are worked out. */
const ZONE_YEARS = 12;
const MAX_CACHED_ZONES = 100;

/** Instants are wall time. */
export interface CalendarEvent {
  id: string;
  title: string;
  firstAt: number;
  seconds: number;
  weekly?: Weekly;
}

export interface Calendar {
  name: string;
  /** Where to listen. */
  roomUrl: string;
  now: number;
  events: readonly CalendarEvent[];
}

const utcText = (at: number): string => `${dateTimeText(new Date(at * 1000))}Z`;
const yearOf = (at: number): number => new Date(at * 1000).getUTCFullYear();
/** TEXT may hold no control characters (RFC 5545, 3.3.11). */
const text = (value: string): string => escapeText(value, false).replace(/\p{Cc}/gu, ' ');

/** The schedule takes a zone's name in any case, but calendars know it in only one. */
const zoneOf = ({ timeZone }: Weekly): string => new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;

/** A weekly event is in local time, so that it stays there when the clocks change. */
function startLines({ firstAt, weekly }: CalendarEvent): string[] {
  if (!weekly) return [`DTSTART:${utcText(firstAt)}`];
  const weekday = DAYS.indexOf(weekly.day);
  const first = toCalendarDate(fromAbsolute(firstAt * 1000, weekly.timeZone));
  // The day and time are the host's own: the first occurrence is later than these if the clocks skipped them.
  const date = first.subtract({ days: (getDayOfWeek(first, 'en', 'sun') - weekday + 7) % 7 });
  const local = `${date}T${weekly.time}:00`.replace(/[-:]/g, '');
  return [`DTSTART;TZID=${zoneOf(weekly)}:${local}`, `RRULE:FREQ=WEEKLY;BYDAY=${WEEKDAYS[weekday]}`];
}

function eventLines(event: CalendarEvent, { name, roomUrl, now }: Calendar): string[] {
  return [
    'BEGIN:VEVENT',
    `UID:${event.id}@evensong`,
    `DTSTAMP:${utcText(now)}`,
    ...startLines(event),
    `DURATION:PT${Math.max(1, Math.ceil(event.seconds / 60))}M`,
    `SUMMARY:${text(event.title)}`,
    // Not every calendar shows URL, so the link is in the description too.
    `DESCRIPTION:${text(`${name}\n${roomUrl}`)}`,
    `URL:${roomUrl}`,
    'BEGIN:VALARM',
    'ACTION:DISPLAY',
    `DESCRIPTION:${text(event.title)}`,
    `TRIGGER:-PT${ALARM_MINUTES}M`,
    'END:VALARM',
    'END:VEVENT',
  ];
}

/**
 * Writes iCalendar files (RFC 5545). ical-generator escapes and folds the lines. Its events are not used, as they read
 * a local time in the server's own zone, where it may be one that the clocks skip.
 */
export class CalendarWriter {
  readonly #zones = new Map<string, string[]>();

  async write(calendar: Calendar): Promise<string> {
    const { name, now, events } = calendar;
    const zones = new Set(events.flatMap(({ weekly }) => (weekly ? zoneOf(weekly) : [])));
    // A calendar must have some component (3.6), even when nothing is scheduled.
    if (events.length === 0) zones.add('UTC');
    const year = yearOf(now);
    const firstYear = clamp(Math.min(...events.map(({ firstAt }) => yearOf(firstAt))) - 1, year - ZONE_YEARS, year - 1);
    const lines = [
      'BEGIN:VCALENDAR',
      'VERSION:2.0',
      'PRODID:-//Evensong//Schedule//EN',
      `NAME:${text(name)}`,
      `X-WR-CALNAME:${text(name)}`,
      'REFRESH-INTERVAL;VALUE=DURATION:PT6H',
      'X-PUBLISHED-TTL:PT6H',
    ];
    for (const zone of zones) {
      // Working out many zones in one go would hold up the mixer.
      await nextTurn();
      lines.push(...this.#zoneLines(zone, firstYear, year + ZONE_YEARS));
    }
    lines.push(...events.flatMap((event) => eventLines(event, calendar)), 'END:VCALENDAR');
    return `${foldLines(lines.join('\r\n'))}\r\n`;
  }

  #zoneLines(zone: string, firstYear: number, lastYear: number): string[] {
    const key = [zone, firstYear, lastYear].join();
    const lines = this.#zones.get(key) ?? timeZoneLines(zone, firstYear, lastYear);
    if (this.#zones.size >= MAX_CACHED_ZONES) this.#zones.clear();
    this.#zones.set(key, lines);
    return lines;
  }
}
