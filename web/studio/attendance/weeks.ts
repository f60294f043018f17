import type { AttendanceJson } from '../../../src/contract/attendance.ts';

export interface Week {
  /** Local midnight at the start of its Sunday. */
  start: Date;
  /** At its fullest service. A sum would count twice those who came twice. */
  people: number;
}

/** The last `count` weeks by this device's calendar, oldest first, ending with the one that holds `today`. */
export function weeksOf(services: readonly AttendanceJson[], today: Date, count: number): Week[] {
  const sunday = (weeksAgo: number): Date =>
    new Date(today.getFullYear(), today.getMonth(), today.getDate() - today.getDay() - 7 * weeksAgo);
  return Array.from({ length: count }, (_, index) => {
    const [start, end] = [sunday(count - 1 - index), sunday(count - 2 - index)];
    const held = services.filter(({ startedAt }) => new Date(startedAt) >= start && new Date(startedAt) < end);
    // Radios and apps are counted only in `mostAtOnce`, and a congregation may have nothing else.
    return { start, people: Math.max(0, ...held.map(({ people, mostAtOnce }) => Math.max(people, mostAtOnce))) };
  });
}
