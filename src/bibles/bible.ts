import type { PassageVerse } from './passage.ts';

export interface BibleInfo {
  id: string;
  name: string;
  /** A language tag, or `und`. */
  language: string;
  copyright: string | null;
  verseCount: number;
}

export interface BibleVerse extends PassageVerse {
  /** Greater than `verse` where the translation joins several verses into one. */
  lastVerse: number;
}

/** One translation, built in or imported. Books go by their OSIS ids. */
export interface Bible extends BibleInfo {
  /** The books that it has, each with its own name for it, if it gives one. */
  books: ReadonlyMap<string, string | null>;
  /** All of a book, in order. */
  versesOf(book: string): Promise<BibleVerse[]>;
}
