import type { Credits } from './words.ts';

const TITLE = /^title ?: ?(.+)$/i;
const AUTHOR = /^(?:author|authors|written by) ?: ?(.+)$/i;
/** The role is part of the credit: "Words: Thomas Ken". */
const ROLE = /^(?:words|lyrics|text|music|tune|translation|translated)(?: (?:and|&) music)?(?: ?:| by ) ?\S/i;
const COPYRIGHT = /^(?:©|\(c\) ?\d|copyright\b|public domain\.?$)/i;
/** "CCLI Song # 22025" in any language, but not the church's own licence number. */
const CCLI_SONG = /^(?!.*li[cz]en)(?=.{0,30}\bCCLI\b)\D{4,50}(\d{1,10})$/i;

/** What a line says about the song, if it is a credit and not a part of the words. */
export function creditIn(text: string): Credits | undefined {
  if (COPYRIGHT.test(text)) return { copyright: text };
  if (ROLE.test(text)) return { author: text };
  const title = TITLE.exec(text)?.[1];
  const author = AUTHOR.exec(text)?.[1];
  const ccli = CCLI_SONG.exec(text)?.[1];
  return title || author || ccli ? { title, author, ccli } : undefined;
}

/** The first title and number, and every author and copyright line. */
export function gatherCredits(found: readonly Credits[]): Credits {
  const all = (field: keyof Credits): string[] => [...new Set(found.flatMap((credit) => credit[field] || []))];
  return {
    title: all('title')[0],
    author: all('author').join(', ') || undefined,
    copyright: all('copyright').join('\n') || undefined,
    ccli: all('ccli')[0],
  };
}
