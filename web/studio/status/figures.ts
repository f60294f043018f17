import type { Status } from '../../../src/contract/answers/status.ts';

/** How fast a running total grew between two answers. Undefined where it is new, or has started again. */
export function rateOf(before: Status, now: Status, total: (status: Status) => number | undefined): number | undefined {
  const growth = (total(now) ?? Number.NaN) - (total(before) ?? Number.NaN);
  const seconds = now.upSeconds - before.upSeconds;
  return growth >= 0 && seconds > 0 ? growth / seconds : undefined;
}

const MEASURING = 'measuring…';

export function bitrate(bytesASecond: number | undefined): string {
  if (bytesASecond === undefined) return MEASURING;
  const kilobits = Math.round((8 * bytesASecond) / 1000);
  return kilobits < 1000 ? `${kilobits} kbit/s` : `${(kilobits / 1000).toFixed(1)} Mbit/s`;
}

export const percent = (share: number | undefined): string =>
  share === undefined ? MEASURING : `${Math.round(100 * share)}%`;

export const size = (bytes: number): string =>
  bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
