import type { Credits } from '../../contract/words-text.ts';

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
