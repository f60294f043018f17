// The times of a trim: as a host types and reads them, and as far as each end may be moved.

import { clockFace } from '../../../src/base/text/clock-face.ts';

/** Seconds in the track. Without an `end`, it plays to the track's. */
export interface Trim {
  start: number;
  end?: number;
}
export type TrimEdge = 'start' | 'end';

const MIN_KEPT_SECONDS = 0.5;

const toTenths = (seconds: number): number => Math.round(seconds * 10) / 10;

/** `1:05`, or `1:05.5`. */
export function formatTime(seconds: number): string {
  const tenths = Math.round(seconds * 10);
  return clockFace(tenths / 10) + (tenths % 10 ? `.${tenths % 10}` : '');
}

/** Reads `65`, `1:05.5` or `1:02:05`, with a point or a comma. `1.30` is refused, as it may mean a minute and a half. */
export function parseTrimTime(text: string): number | undefined {
  if (/^\d+[.,]\d\d$/.test(text) || !/^\d+(:[0-5]?\d){0,2}([.,]\d+)?$/.test(text)) return undefined;
  const parts = text.replace(',', '.').split(':');
  return toTenths(parts.reduce((sum, part) => sum * 60 + Number(part), 0));
}

export const timeOf = (trim: Trim, edge: TrimEdge, length: number): number => Math.min(trim[edge] ?? length, length);

/** The earliest and the latest time for one end that leave something to play. */
export function limitsOf(trim: Trim, edge: TrimEdge, length: number): [number, number] {
  return edge === 'start'
    ? [0, Math.max(0, toTenths(timeOf(trim, 'end', length) - MIN_KEPT_SECONDS))]
    : [toTenths(Math.min(length, trim.start + MIN_KEPT_SECONDS)), toTenths(length)];
}

/** Moves one end as near to `seconds` as it may go. */
export function moveEdge(trim: Trim, edge: TrimEdge, seconds: number, length: number): Trim {
  const [earliest, latest] = limitsOf(trim, edge, length);
  const time = Math.min(latest, Math.max(earliest, toTenths(seconds)));
  if (edge === 'start') return { ...trim, start: time };
  return time === latest ? { start: trim.start } : { start: trim.start, end: time };
}
