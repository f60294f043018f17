import { clockFace } from '../../src/base/text/clock-face.ts';

/** In the device's own zone. */
export function dayAndTime(at: number): string {
  const parts: Intl.DateTimeFormatOptions = {
    weekday: 'long',
    month: 'long',
    day: 'numeric',
    hour: 'numeric',
    minute: '2-digit',
  };
  return new Date(at * 1000).toLocaleString(undefined, parts);
}

/** A countdown within the hour; before that, the day and time. */
export function startsIn(at: number, now: number): string {
  return at - now < 3600 ? `Starts in ${clockFace(Math.ceil(at - now))}` : `Starts ${dayAndTime(at)}`;
}
