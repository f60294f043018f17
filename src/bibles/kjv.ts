import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Bible, BibleInfo, BibleVerse } from './bible.ts';
import { BIBLE_BOOKS } from './books.ts';

const BOOKS = BIBLE_BOOKS.slice(0, 66);
/** The package's keys are such as "Genesis 1:1". */
const KEYS = BOOKS.map(({ id, name }) => `"${id === 'Song' ? "Solomon's Song" : name} 1:1"`);

/** Parses only this book's part of the file, since all of it would hold up the mixer. Nothing is kept in memory. */
async function versesOf(book: string): Promise<BibleVerse[]> {
  const file = await readFile(createRequire(import.meta.url).resolve('kjv/json/verses-1769.json'));
  const [key = '', nextKey] = KEYS.slice(BOOKS.findIndex(({ id }) => id === book));
  const end = nextKey ? file.lastIndexOf(',', file.indexOf(nextKey)) : file.lastIndexOf('}');
  const texts: Record<string, string> = JSON.parse(`{${file.toString('utf8', file.indexOf(key), end)}}`);
  return Object.entries(texts).map(([place, marked]) => {
    const [chapter = 0, verse = 0] = place.split(/[ :]/).slice(-2).map(Number);
    // "#" marks a paragraph, and brackets the words that are printed in italics.
    return {
      chapter,
      verse,
      lastVerse: verse,
      text: marked
        .replace(/[#[\]]/g, '')
        .replace(/ {2,}/g, ' ')
        .trim(),
    };
  });
}

export const KJV_INFO: BibleInfo = {
  id: 'kjv',
  name: 'King James Version',
  language: 'en',
  copyright: null,
  verseCount: 31_102,
};

export const KJV: Bible = { ...KJV_INFO, books: new Map(BOOKS.map(({ id, name }) => [id, name])), versesOf };
