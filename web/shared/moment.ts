import type { ItemWords, Playing, ProgrammeView, RoomView } from '../../src/sync/protocol/messages.ts';
import { lastOf, nextAfter, positionAt, timelineAt } from '../../src/sync/protocol/timeline.ts';

type Cue = ItemWords['cues'][number];

/** What a session, or a song cued into a broadcast, shows at one instant. */
export interface Moment {
  position: number;
  paused: boolean;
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

export function momentOf({ plan, items }: ProgrammeView, allWords: readonly ItemWords[], time: number): Moment {
  const position = positionAt(plan, time);
  const next = nextAfter(plan, time);
  const resting = timelineAt(plan, time).rate === 0;
  const startsAt = resting ? plan.find(({ at, rate }) => rate === 1 && at > time)?.at : undefined;
  const item = Math.max(
    0,
    lastIndexWhere(items, ({ start }) => start <= position),
  );
  const words = allWords[item];
  const cues = words?.cues ?? [];
  const index = lastIndexWhere(cues, ({ start }) => start <= position);
  const begun = cues[index];
  // A line appears with its sound, so not during the silence before that.
  const cue = begun && position < (begun.end ?? Infinity) && startsAt === undefined ? begun : undefined;
  const changes = resting ? [] : [cue?.end, cues[index + 1]?.start, items[item + 1]?.start];
  const lasts = Math.min((next?.at ?? Infinity) - time, ...changes.map((change) => (change ?? Infinity) - position));
  return { position, paused: resting && startsAt === undefined, startsAt, item, words, cue, lasts };
}

/** The session, or what is cued into the broadcast, that is being heard at `time`. */
export function programmeAt(playing: Playing | undefined, time: number): ProgrammeView | undefined {
  if (playing?.kind !== 'broadcast') return playing;
  return playing.cued[lastIndexWhere(playing.cued, ({ plan }) => plan[0].at <= time && time < lastOf(plan).at)];
}

/** Whether a host is speaking or reading at `time`, as against a song or music alone. */
export function isSpeechAt(playing: Playing, time: number): boolean {
  const programme = programmeAt(playing, time);
  if (programme) return programme.items[momentOf(programme, [], time).item]?.kind !== 'song';
  if (playing.kind !== 'broadcast' || !playing.host) return false;
  return positionAt(playing.plan, time) < (playing.musicSince ?? Number.POSITIVE_INFINITY);
}

/** What a broadcast's publisher called the sound that is heard at `time`. */
export function publisherTitleAt(playing: Playing | undefined, time: number | undefined): string | undefined {
  const titles =
    playing?.kind === 'broadcast' && time !== undefined ? playing.titles.filter(({ at }) => at <= time) : [];
  return titles[titles.length - 1]?.text || undefined;
}

/** The verse that the host is showing at `time`. One that was put up during an earlier item is no longer shown. */
export function verseAt(playing: Playing | undefined, time: number): ItemWords | undefined {
  const slides = playing?.slides ?? [];
  const slide = slides[lastIndexWhere(slides, ({ at }) => at <= time)];
  const programme = programmeAt(playing, time);
  const isStale = slide && programme && momentOf(programme, [], slide.at).item !== momentOf(programme, [], time).item;
  return isStale ? undefined : slide?.words;
}

/** Seconds until a verse is changed, or something cued begins. */
export function untilChange(playing: Playing | undefined, time: number): number {
  const cued = playing?.kind === 'broadcast' ? playing.cued.map(({ plan }) => plan[0]) : [];
  const coming = [...cued, ...(playing?.slides ?? [])].filter(({ at }) => at > time);
  return Math.min(...coming.map(({ at }) => at - time));
}
