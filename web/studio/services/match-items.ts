// The server gives items no ids, so which item of someone else's version is which of ours has to be worked out.

import { plainWordsOf } from '../../../src/contract/reading.ts';
import { canonicalJson, type DraftItem, type ItemFields } from './content.ts';

/** What an item is compared by, from the most telling to the least. */
interface Traits {
  whole: string;
  /** Its passage, its words, its track, or else its title. */
  content: string;
  /** Its `source` and its title. */
  name: string;
  /** Items with different sources are never the same. A song's is its track; all silences have one, as do all texts. */
  source: string;
  /** The `phrasesOf` its text. Only readings and prayers have these, as their source alone does not identify them. */
  phrases?: ReadonlySet<string>;
}

/** The share of the longer text that two must have in common. Unrelated prayers share a few phrases too. */
const MIN_SHARED_PHRASES = 0.5;

/** Each word with the one after it. */
function phrasesOf(text: string): Set<string> {
  const words = plainWordsOf(text);
  return new Set(words.slice(1).map((word, at) => `${words[at]} ${word}`));
}

function traitsOf({ key: _, ...fields }: ItemFields): Traits {
  const { kind, title, track, text, reference } = fields;
  const spoken = reference ? 'bible' : text || !track ? 'words' : `track ${track}`;
  const source = kind === 'silence' ? kind : spoken;
  return {
    whole: canonicalJson(fields),
    content: `${source}\n${reference ?? text ?? track ?? title}`,
    name: `${source}\n${title}`,
    source,
    phrases: source === 'bible' || source === 'words' ? phrasesOf(text ?? '') : undefined,
  };
}

/** For items whose content and name both differ. Pairing a replaced prayer would give its recording to the new one. */
function isEditOf(a: Traits, b: Traits): boolean {
  if (a.source !== b.source) return false;
  const [first, second] = [a.phrases, b.phrases];
  if (!first || !second) return true;
  const shared = [...first].filter((phrase) => second.has(phrase)).length;
  return shared > 0 && shared >= MIN_SHARED_PHRASES * Math.max(first.size, second.size);
}

/** The ways to recognise an item, from the surest: first those that were only moved, then those that were changed. */
const MATCHERS: readonly ((a: Traits, b: Traits) => boolean)[] = [
  (a, b) => a.whole === b.whole,
  (a, b) => a.content === b.content,
  (a, b) => a.name === b.name,
  isEditOf,
];

/** An unchanged item is worth more than two changed ones, so that changed ones only settle ties. */
function likeness(a: Traits | undefined, b: Traits | undefined): number {
  if (!a || !b || a.source !== b.source) return 0;
  return a.whole === b.whole ? 3 : 1;
}

/** The unchanged items that kept their order, as a map from an index in `after` to one in `before`. */
function align(before: readonly Traits[], after: readonly Traits[]): Map<number, number> {
  // A weighted longest common subsequence: `best(i, j)` is the score of `before` from i against `after` from j.
  const width = after.length + 1;
  const scores = new Uint32Array((before.length + 1) * width);
  const best = (i: number, j: number): number => scores[i * width + j] ?? 0;
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--) {
      const paired = likeness(before[i], after[j]) + best(i + 1, j + 1);
      scores[i * width + j] = Math.max(paired, best(i + 1, j), best(i, j + 1));
    }
  }
  const pairs = new Map<number, number>();
  for (let i = 0, j = 0; i < before.length && j < after.length; ) {
    const score = likeness(before[i], after[j]);
    if (score > 0 && best(i, j) === score + best(i + 1, j + 1)) {
      if (before[i]?.whole === after[j]?.whole) pairs.set(j, i);
      i++;
      j++;
    } else if (best(i, j) === best(i + 1, j)) i++;
    else j++;
  }
  return pairs;
}

/** Gives each of `items` the key of the `known` item that it most likely is, or else a new one. */
export function matchItems(
  known: readonly DraftItem[],
  items: readonly ItemFields[],
  newKey: () => string,
): DraftItem[] {
  const before = known.map(traitsOf);
  const after = items.map(traitsOf);
  const pairs = align(before, after);
  const taken = new Set(pairs.values());
  for (const matches of MATCHERS) {
    for (const [index, item] of after.entries()) {
      if (pairs.has(index)) continue;
      const found = before.findIndex((other, at) => !taken.has(at) && matches(other, item));
      if (found < 0) continue;
      pairs.set(index, found);
      taken.add(found);
    }
  }
  return items.map((item, index) => ({ ...item, key: known[pairs.get(index) ?? -1]?.key ?? newKey() }));
}
