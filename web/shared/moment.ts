import type { Playing, RoomView } from '../../src/sync/protocol/messages.ts';
import { momentOf, programmeAt } from '../../src/sync/protocol/moment.ts';
import { lastOf, positionAt } from '../../src/sync/protocol/timeline.ts';

/** Whether it is a session or a host's broadcast, and not just waiting music. */
export const isService = (playing: Playing | undefined): boolean =>
  playing?.kind === 'session' || playing?.host !== undefined;

/** What is sounding at `time`: what has just ended is heard out first. */
export function sounding({ playing, ended }: RoomView, time: number): Playing | undefined {
  return ended && time < lastOf(ended.plan).at ? ended : playing;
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

/** Seconds until a verse is changed, or something cued begins. */
export function untilChange(playing: Playing | undefined, time: number): number {
  const cued = playing?.kind === 'broadcast' ? playing.cued.map(({ plan }) => plan[0]) : [];
  const coming = [...cued, ...(playing?.slides ?? [])].filter(({ at }) => at > time);
  return Math.min(...coming.map(({ at }) => at - time));
}
