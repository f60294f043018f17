import { fromAbsolute } from '@internationalized/date';

/** No zone changes its clocks and changes them back within this time. */
const SEARCH_STEP_MS = 14 * 86_400_000;
const MINUTE_MS = 60_000;

/** As RFC 5545 names them, from Sunday. */
export const WEEKDAYS = ['SU', 'MO', 'TU', 'WE', 'TH', 'FR', 'SA'] as const;

/** A change of clocks. Offsets are milliseconds ahead of UTC. */
interface Transition {
  /** Its UTC fields are what the clocks show as the change comes. */
  local: Date;
  from: number;
  to: number;
}

/** A date's UTC fields, such as 20270328T093000 (RFC 5545, 3.3.5). */
export const dateTimeText = (date: Date): string => date.toISOString().slice(0, 19).replace(/[-:]/g, '');

/** Such as +0530. */
function offsetText(offset: number): string {
  return (offset < 0 ? '-' : '+') + dateTimeText(new Date(Math.abs(offset))).slice(9, 13);
}

const offsetAt = (zone: string, ms: number): number => fromAbsolute(ms, zone).offset;

/** The runtime does not list a zone's changes, so they are searched for, to the minute. */
function transitionsOf(zone: string, startMs: number, endMs: number): Transition[] {
  const transitions: Transition[] = [];
  let from = offsetAt(zone, startMs);
  for (let ms = startMs; ms < endMs; ms += SEARCH_STEP_MS) {
    let [before, after] = [ms, Math.min(endMs, ms + SEARCH_STEP_MS)];
    const to = offsetAt(zone, after);
    if (to === from) continue;
    while (after - before > MINUTE_MS) {
      const middle = before + Math.floor((after - before) / MINUTE_MS / 2) * MINUTE_MS;
      if (offsetAt(zone, middle) === from) before = middle;
      else after = middle;
    }
    transitions.push({ local: new Date(after + from), from, to });
    from = to;
  }
  return transitions;
}

/** The rules that would give this date, such as "the last Sunday in March" and "the fourth Sunday in March". */
function rulesFor(date: Date): string[] {
  const isLast = new Date(date.getTime() + 7 * 86_400_000).getUTCMonth() !== date.getUTCMonth();
  const places = [...(isLast ? [-1] : []), Math.ceil(date.getUTCDate() / 7)];
  return places.map((n) => `FREQ=YEARLY;BYMONTH=${date.getUTCMonth() + 1};BYDAY=${n}${WEEKDAYS[date.getUTCDay()]}`);
}

/** The rule that gives just these dates, one in every year up to `lastYear`, if there is one. */
function yearlyRule(series: readonly Transition[], lastYear: number): string | undefined {
  const dates = series.map(({ local }) => local);
  const [first, second] = dates;
  const isYearly = dates.every((date, index) => date.getUTCFullYear() === lastYear - (dates.length - 1 - index));
  if (!first || !second || !isYearly) return undefined;
  return rulesFor(first).find((rule) => dates.every((date) => rulesFor(date).includes(rule)));
}

function observance({ local, from, to }: Transition, rule?: string): string[] {
  const kind = to > from ? 'DAYLIGHT' : 'STANDARD';
  return [
    `BEGIN:${kind}`,
    `DTSTART:${dateTimeText(local)}`,
    `TZOFFSETFROM:${offsetText(from)}`,
    `TZOFFSETTO:${offsetText(to)}`,
    ...(rule ? [`RRULE:${rule}`] : []),
    `END:${kind}`,
  ];
}

/**
 * The lines of a VTIMEZONE (RFC 5545, 3.6.5), from the same data by which the schedule runs. Changes that follow a
 * yearly rule are written as that rule, and so hold beyond `lastYear`; the others are listed one by one.
 */
export function timeZoneLines(zone: string, firstYear: number, lastYear: number): string[] {
  const start = Date.UTC(firstYear, 0);
  const offset = offsetAt(zone, start);
  const alike = new Map<string, Transition[]>();
  for (const transition of transitionsOf(zone, start, Date.UTC(lastYear + 1, 0))) {
    const { local, from, to } = transition;
    const key = [from, to, local.getUTCHours(), local.getUTCMinutes()].join();
    alike.set(key, [...(alike.get(key) ?? []), transition]);
  }
  const changes = [...alike.values()].flatMap((series) => {
    const rule = yearlyRule(series, lastYear);
    return (rule ? series.slice(0, 1) : series).flatMap((transition) => observance(transition, rule));
  });
  const opening = observance({ local: new Date(start), from: offset, to: offset });
  return ['BEGIN:VTIMEZONE', `TZID:${zone}`, ...opening, ...changes, 'END:VTIMEZONE'];
}
