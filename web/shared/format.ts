import { clockFace } from '../../src/base/text/clock-face.ts';
import { locale, t } from './i18n.ts';

/** In the device's own zone. */
export function dayAndTime(at: number): string {
  const parts: Intl.DateTimeFormatOptions = {
    weekday: 'long',
    month: 'long',
    day: 'numeric',
    hour: 'numeric',
    minute: '2-digit',
  };
  return new Date(at * 1000).toLocaleString(locale(), parts);
}

/**
 * A countdown within the hour; before that, the day and time of `date`, which is `at` by the wall clock. Only an
 * announced broadcast can be overdue.
 */
export function startsIn(at: number, now: number, date: number = at): string {
  if (at < now) return t('We are waiting for the host, and will begin soon.');
  return at - now < 3600
    ? t('Starts in {countdown}', { countdown: clockFace(Math.ceil(at - now)) })
    : t('Starts {dayAndTime}', { dayAndTime: dayAndTime(date) });
}
