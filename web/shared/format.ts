/** `1:05`, or `1:02:05`. */
export function clockFace(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (value: number): string => String(value).padStart(2, '0');
  const minutes = Math.floor(whole / 60);
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${two(minutes % 60)}`}:${two(whole % 60)}`;
}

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
