import type { BroadcastView } from '../../sync/protocol/messages.ts';
import { lastOf, positionAt, timelineAt } from '../../sync/protocol/timeline.ts';

/** What is playing at a media position: the cued item, else what the publisher has named. '' is nothing. */
export function radioTitleAt({ plan: [start], cued, titles }: BroadcastView, position: number): string {
  const heardAt = start.at + position - start.position;
  const published = titles.findLast(({ at }) => at <= heardAt)?.text ?? '';
  const programme = cued.findLast(({ plan }) => plan[0].at <= heardAt);
  if (!programme || (programme.isOver && heardAt >= lastOf(programme.plan).at)) return published;
  const reached = positionAt(programme.plan, heardAt);
  const item = programme.items.findLast(({ start }) => start <= reached);
  const isPaused = timelineAt(programme.plan, heardAt).rate === 0 && !item?.live;
  if (isPaused) return published;
  // On a radio's display, "Silence" would look like a fault.
  return item && item.kind !== 'silence' ? item.title : programme.title;
}
