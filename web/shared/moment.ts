import type { ItemWords, Playing, ProgrammeView, RoomView, Slide } from '../../src/sync/protocol/messages.ts';
import { lastOf, nextAfter, positionAt, timelineAt } from '../../src/sync/protocol/timeline.ts';
import { holdsDuring, untimed } from '../../src/sync/protocol/verses.ts';

/** A cue comes to rest on a sample, which may be a little to either side of a live item's start. */
const AT_START_SECONDS = 0.05;

type Cue = ItemWords['cues'][number];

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

/** What is sounding at `time`: what has just ended is heard out first. */
export function sounding({ playing, ended }: RoomView, time: number): Playing | undefined {
  return ended && time < lastOf(ended.plan).at ? ended : playing;
}

function lastIndexWhere<Entry>(list: readonly Entry[], holds: (entry: Entry) => boolean): number {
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
export function programmeAt(playing: Playing | undefined, time: number): ProgrammeView | undefined {
  if (playing?.kind !== 'broadcast') return playing;
  const begun = playing.cued[lastIndexWhere(playing.cued, ({ plan }) => plan[0].at <= time)];
  return begun?.isOver && time >= lastOf(begun.plan).at ? undefined : begun;
}

/** Whether a host is speaking or reading at `time`, as against a song or music alone. */
export function isSpeechAt(playing: Playing, time: number): boolean {
  const programme = programmeAt(playing, time);
  if (programme) {
    const isCued = playing.kind === 'broadcast';
    const { item, paused, isWaiting } = momentOf(programme, [], time, isCued);
    if (!(isCued && paused)) return isWaiting || programme.items[item]?.kind !== 'song';
  }
  if (playing.kind !== 'broadcast' || !playing.host) return false;
  return positionAt(playing.plan, time) < (playing.musicSince ?? Number.POSITIVE_INFINITY);
}

/** What a broadcast's publisher called the sound that is heard at `time`. */
export function publisherTitleAt(playing: Playing | undefined, time: number | undefined): string | undefined {
  const titles =
    playing?.kind === 'broadcast' && time !== undefined ? playing.titles.filter(({ at }) => at <= time) : [];
  return titles[titles.length - 1]?.text || undefined;
}

/** What the host has put up at `time`, unless that was during another item. */
export function slideAt(playing: Playing | undefined, time: number): Slide | undefined {
  const slides = playing?.slides ?? [];
  const slide = slides[lastIndexWhere(slides, ({ at }) => at <= time)];
  const programme = programmeAt(playing, time);
  const item = programme && momentOf(programme, [], time, playing?.kind === 'broadcast').item;
  return slide && holdsDuring(slide, item) ? slide : undefined;
}

/** The verse that the host is showing at `time`. */
export function verseAt(playing: Playing | undefined, time: number): ItemWords | undefined {
  return slideAt(playing, time)?.words;
}

/** Seconds until a verse is changed, or something cued begins. */
export function untilChange(playing: Playing | undefined, time: number): number {
  const cued = playing?.kind === 'broadcast' ? playing.cued.map(({ plan }) => plan[0]) : [];
  const coming = [...cued, ...(playing?.slides ?? [])].filter(({ at }) => at > time);
  return Math.min(...coming.map(({ at }) => at - time));
}
