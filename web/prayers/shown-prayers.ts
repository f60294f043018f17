import type { RoomView } from '../../src/sync/protocol/messages.ts';
import type { PrayerShowing, PrayerWords, ShownPrayers } from '../../src/sync/protocol/prayers.ts';

export type ShownPrayer = { id: string } & PrayerWords;

/**
 * What a page knows of shown requests, given what it knew before. The server stops sending words as soon as they are
 * taken down or the service ends, but this page's sound has yet to reach that moment.
 */
export function rememberShown(known: ShownPrayers | undefined, room: RoomView): ShownPrayers | undefined {
  const sent = room.prayers?.shown;
  if (!sent) return room.prayers && !known?.during.includes(room.playing?.id ?? '') ? known : undefined;
  const knownWords = (id: string): PrayerWords | undefined =>
    known?.showings.find((each) => each.id === id && each.words)?.words;
  return { ...sent, showings: sent.showings.map((each) => ({ ...each, words: each.words ?? knownWords(each.id) })) };
}

/** The requests that go with the sound at `time`, newest first, and the seconds until that changes. */
export function prayersAt(showings: readonly PrayerShowing[], time: number): { prayers: ShownPrayer[]; lasts: number } {
  const prayers: ShownPrayer[] = [];
  let lasts = Number.POSITIVE_INFINITY;
  for (const { id, words, from, until = Number.POSITIVE_INFINITY } of showings) {
    if (time >= until) continue;
    if (words && time >= from) prayers.unshift({ id, ...words });
    lasts = Math.min(lasts, (time < from ? from : until) - time);
  }
  return { prayers, lasts };
}
