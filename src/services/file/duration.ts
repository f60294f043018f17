import { parseTime } from '../../library/words/timed-lines.ts';

const amount = (unit: string): string => String.raw`(?:(\d+(?:\.\d+)?) ?(?:${unit}) ?)?`;
const WITH_UNITS = new RegExp(
  `^${amount('h|hrs?|hours?')}${amount('m|mins?|minutes?')}${amount('s|secs?|seconds?|')}$`,
  'i',
);

/** The seconds in "1:30", "1:02:03", "90s", "2 min", "1m30s" or "1,5". */
export function parseDuration(typed: string): number | undefined {
  if (typed.includes(':')) return parseTime(typed);
  // A comma before three digits may be there for thousands.
  const [whole, hours, minutes, seconds] = WITH_UNITS.exec(typed.trim().replace(/,(?=\d\d?(?!\d))/, '.')) ?? [];
  // "1h30" means minutes to some and seconds to others.
  if (!whole || (hours && !minutes && /\d$/.test(whole))) return undefined;
  return Number(hours ?? 0) * 3600 + Number(minutes ?? 0) * 60 + Number(seconds ?? 0);
}
