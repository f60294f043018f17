/** Text as it is searched: with no case and no accents. */
export function foldForSearch(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').replace(/’/g, "'").toLowerCase();
}

/** The words of a search. A text matches if, once folded, it holds them all. */
export const searchWords = (search = ''): string[] =>
  foldForSearch(search)
    .split(/[\s\0]+/)
    .filter(Boolean);
