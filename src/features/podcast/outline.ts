import type { OutlineJson } from '../../contract/answers/podcast.ts';
import { delayWords, type Mark } from '../../rooms/recording/marks.ts';
import type { PlannedItem } from '../../services/plan.ts';
import type { ItemWords } from '../../sync/protocol/messages.ts';

/** One item of an episode. An episode of a track has one alone. */
export interface OutlinedItem extends Pick<PlannedItem, 'start' | 'seconds' | 'trimStart'> {
  /** Absent if it is not itself a line in the order of service. */
  title?: string;
  /** Its own words, timed in the episode. */
  words?: ItemWords;
  /** If its track is a recording, what was shown during that. */
  marks: readonly Mark[];
}

/** The marks that an item's trim leaves, timed in the episode. The one in force at the cut begins there. */
function marksWithin({ marks, start, seconds, trimStart }: OutlinedItem): Mark[] {
  const delay = start - trimStart;
  return marks
    .filter((mark, index) => mark.start < trimStart + seconds && (marks[index + 1]?.start ?? Infinity) > trimStart)
    .map(({ item, words, ...mark }) => ({
      start: Math.max(start, mark.start + delay),
      item,
      words: words && delayWords(words, delay),
    }));
}

/** An episode's order of service, and which words go with each moment of its sound. */
export function outlineOf(parts: readonly OutlinedItem[]): OutlineJson {
  const outline: OutlineJson = { items: [], words: [], scenes: [] };
  const addItem = (title: string, start: number): number => outline.items.push({ title, start }) - 1;
  const addWords = (words: ItemWords | undefined): number | undefined =>
    words && words.cues.length + words.verses.length > 0 ? outline.words.push(words) - 1 : undefined;
  for (const part of parts) {
    const ownItem = part.title === undefined ? undefined : addItem(part.title, part.start);
    const ownWords = addWords(part.words);
    outline.scenes.push({ start: part.start, item: ownItem, words: ownWords });
    let cued: { id: string; index: number } | undefined;
    for (const { start, item, words } of marksWithin(part)) {
      if (item?.id !== cued?.id) cued = item && { id: item.id, index: addItem(item.title, start) };
      outline.scenes.push({ start, item: cued?.index ?? ownItem, words: addWords(words) ?? ownWords });
    }
  }
  return outline;
}
