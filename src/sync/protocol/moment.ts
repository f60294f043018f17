// Which item and which words are shown at an instant. Pages draw by these rules, and a recording notes the same.

import type { BroadcastView, ItemWords, ProgrammeView, SessionView, Slide } from './messages.ts';
import { lastOf, nextAfter, positionAt, timelineAt } from './timeline.ts';
import { holdsDuring, untimed } from './verses.ts';

/** A cue comes to rest on a sample, which may be a little to either side of a live item's start. */
const AT_START_SECONDS = 0.05;

type Cue = ItemWords['cues'][number];
type Shown = SessionView | Pick<BroadcastView, 'kind' | 'cued' | 'slides'>;

/** What a session, or a song cued into a broadcast, shows at one instant. */
export interface Moment {
  position: number;
  paused: boolean;
  /** A cued service is waiting at an item that the host leads live. */
  isWaiting: boolean;
  /** Set while the sound is still to start. */
  startsAt: number | undefined;
  item: number;
  words: ItemWords | undefined;
  cue: Cue | undefined;
  /** Seconds until the words or the item change. */
  lasts: number;
}

export function lastIndexWhere<Entry>(list: readonly Entry[], holds: (entry: Entry) => boolean): number {
  let index = list.length - 1;
  while (index >= 0 && !holds(list[index] as Entry)) index--;
  return index;
}

/** `isCued` is for a programme in a broadcast, whose sound goes on while the programme rests. */
export function momentOf(
  { plan, items }: ProgrammeView,
  allWords: readonly ItemWords[],
  time: number,
  isCued = false,
): Moment {
  const position = positionAt(plan, time);
  const next = nextAfter(plan, time);
  const resting = timelineAt(plan, time).rate === 0;
  const startsAt = resting && !isCued ? plan.find(({ at, rate }) => rate === 1 && at > time)?.at : undefined;
  const liveItem = items.findIndex(({ live, start }) => live && Math.abs(position - start) < AT_START_SECONDS);
  const isWaiting = isCued && resting && liveItem >= 0;
  const item = Math.max(0, isWaiting ? liveItem : lastIndexWhere(items, ({ start }) => start <= position));
  const itemWords = allWords[item];
  const words = itemWords && isWaiting ? untimed(itemWords) : itemWords;
  const cues = words?.cues ?? [];
  const index = lastIndexWhere(cues, ({ start }) => start <= position);
  const begun = cues[index];
  // A line appears with its sound, so not during the silence before that.
  const cue = begun && position < (begun.end ?? Infinity) && startsAt === undefined ? begun : undefined;
  const changes = resting ? [] : [cue?.end, cues[index + 1]?.start, items[item + 1]?.start];
  const lasts = Math.min((next?.at ?? Infinity) - time, ...changes.map((change) => (change ?? Infinity) - position));
  const paused = resting && startsAt === undefined && !isWaiting;
  return { position, paused, isWaiting, startsAt, item, words, cue, lasts };
}

/** The session, or what is cued into the broadcast, that is on at `time`, even if it is paused or waiting. */
export function programmeAt(playing: Shown | undefined, time: number): ProgrammeView | undefined {
  if (playing?.kind !== 'broadcast') return playing;
  const begun = playing.cued[lastIndexWhere(playing.cued, ({ plan }) => plan[0].at <= time)];
  return begun?.isOver && time >= lastOf(begun.plan).at ? undefined : begun;
}

/** What the host has put up at `time`, unless that was during another item. */
export function slideAt(playing: Shown | undefined, time: number): Slide | undefined {
  const slides = playing?.slides ?? [];
  const slide = slides[lastIndexWhere(slides, ({ at }) => at <= time)];
  const programme = programmeAt(playing, time);
  const item = programme && momentOf(programme, [], time, playing?.kind === 'broadcast').item;
  return slide && holdsDuring(slide, item) ? slide : undefined;
}
