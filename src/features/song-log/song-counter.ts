import type { PlannedItem } from '../../services/plan.ts';
import { type PlaybackPlan, positionOn } from '../../sync/protocol/timeline.ts';

/** A song counts once this much of it has sounded, or half if that is less. One that the host skips past does not. */
const ENOUGH_SECONDS = 10;

export type CountedItem = Pick<PlannedItem, 'kind' | 'start' | 'seconds'>;

/** A song that has counted: its place among the items, and the server time at which it first sounded. */
export interface CountedSong {
  index: number;
  at: number;
}

/** Adds up how long each song of one programme has sounded, through any pauses and seeks. Each counts once. */
export class SongCounter {
  readonly #waiting = new Map<number, CountedItem & { heard: number; at?: number }>();
  #upTo: number;

  /** Nothing before the server time `from` counts. */
  constructor(items: readonly CountedItem[], from: number) {
    for (const [index, { kind, start, seconds }] of items.entries()) {
      if (kind === 'song') this.#waiting.set(index, { kind, start, seconds, heard: 0 });
    }
    this.#upTo = from;
  }

  /** The songs that count by `now`, and did not before. `plan` must reach back to the last call. */
  advance(plan: PlaybackPlan, now: number): CountedSong[] {
    const counted: CountedSong[] = [];
    for (const [i, timeline] of plan.entries()) {
      const from = Math.max(this.#upTo, timeline.at);
      const to = Math.min(now, plan[i + 1]?.at ?? now);
      if (timeline.rate === 0 || to <= from) continue;
      const [first, last] = [positionOn(timeline, from), positionOn(timeline, to)];
      for (const [index, song] of this.#waiting) {
        const start = Math.max(first, song.start);
        const heard = Math.min(last, song.start + song.seconds) - start;
        if (heard <= 0) continue;
        song.heard += heard;
        song.at ??= from + start - first;
        if (song.heard < Math.min(ENOUGH_SECONDS, song.seconds / 2)) continue;
        counted.push({ index, at: song.at });
        this.#waiting.delete(index);
      }
    }
    this.#upTo = now;
    return counted;
  }
}
