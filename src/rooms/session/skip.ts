import type { Programme } from '../../services/programme.ts';

/** "Previous" goes to the start of this item, unless it has only just begun. */
const JUST_BEGUN_SECONDS = 3;

export type Skip = 'next' | 'previous';

/** The position to which a skip leads, in a session or in what is cued into a broadcast. */
export function skipTarget({ items, seconds }: Programme, skip: Skip, position: number): number {
  const starts = items.map(({ start }) => start);
  if (skip === 'next') return starts.find((start) => start > position) ?? seconds;
  return starts.findLast((start) => start < position - JUST_BEGUN_SECONDS) ?? 0;
}
