import { checkCount, type Verse } from '../../words.ts';

/** A named part of a song, which may fill several slides. */
export interface Section {
  name: string;
  slides: Verse[];
}

/** The verses in the order that a song names its sections. Those that it leaves out come last, so that none is lost. */
export function versesInOrder(sections: readonly Section[], order: readonly string[]): Verse[] {
  checkCount(Math.max(sections.length, order.length));
  const byName = new Map(sections.toReversed().map((section) => [section.name.toLowerCase(), section]));
  const sung = order.filter(Boolean).flatMap((name) => byName.get(name.trim().toLowerCase()) ?? []);
  const listed = new Set(sung);
  const verses: Verse[] = [];
  for (const { slides } of [...sung, ...sections.filter((section) => !listed.has(section))]) {
    checkCount(verses.length + slides.length);
    verses.push(...slides.map((slide) => ({ ...slide })));
  }
  return verses;
}
