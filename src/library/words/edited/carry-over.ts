import { linesOfVerse } from '../../../contract/words-text.ts';
import type { Verse } from '../words.ts';

/**
 * The old translation of each of the new verses or cues. It follows the text, so it stays in place when verses are added,
 * removed, reordered or cut into timed lines. One that shares no line with any old one is taken for a rewording of
 * whichever stood in its place.
 */
export function carriedTranslations(old: readonly Verse[], entries: readonly Verse[]): (string | undefined)[] {
  const byText = firstOfEach(old.map(({ text }, index) => [text, index]));
  const byLine = firstOfEach(
    old.flatMap((verse, index) =>
      linesOfVerse(verse).map(({ text, translation }) => [text, { index, translation }] as const),
    ),
  );
  const matches = entries.map(({ text }) => {
    const same = byText.get(text);
    if (same !== undefined) return { index: same, translation: old[same]?.translation };
    const lines = text.split('\n').map((line) => byLine.get(line));
    const known = lines.filter((line) => line !== undefined);
    const [first] = known;
    if (!first) return undefined;
    const isCorrectedVerse = known.length < lines.length && known.every(({ index }) => index === first.index);
    const parts = isCorrectedVerse ? [old[first.index]] : known;
    return { index: first.index, translation: parts.flatMap((part) => part?.translation ?? []).join('\n') };
  });
  const taken = new Set(matches.map((match) => match?.index));
  let place = -1;
  return matches.map((match) => {
    if (match) place = match.index;
    else if (!taken.has(place + 1)) return old[++place]?.translation;
    return match?.translation || undefined;
  });
}

function firstOfEach<Value>(pairs: (readonly [string, Value])[]): Map<string, Value> {
  return new Map(pairs.toReversed());
}
