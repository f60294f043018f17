// Rules about words that the server, which steps through them, and the pages, which show them, must agree on.

import type { ItemWords, Slide } from './messages.ts';

/** Pages lay words out again whenever they are given a new object, and they ask several times a second. */
const untimedWords = new WeakMap<ItemWords, ItemWords>();

/** An item's words for a host who leads it live. Their times mean nothing then, so timed lines become verses. */
export function untimed(words: ItemWords): ItemWords {
  if (words.cues.length === 0) return words;
  const known = untimedWords.get(words);
  if (known) return known;
  const lines = words.cues.filter(({ text }) => text).map(({ text, translation }) => ({ text, translation }));
  const made = { ...words, cues: [], verses: words.verses.length > 0 ? words.verses : lines };
  untimedWords.set(words, made);
  return made;
}

/**
 * Whether a slide holds during this item; `item` is undefined when nothing is playing. A verse that was put up ahead of
 * its song stays when the song begins.
 */
export function holdsDuring(slide: Pick<Slide, 'item' | 'words'>, item: number | undefined): boolean {
  return slide.item === item || (slide.item === undefined && item === 0 && slide.words !== undefined);
}
