import { setImmediate as nextTurn } from 'node:timers/promises';
import { codeOf } from '../../base/errors.ts';
import { LANGUAGES } from '../../contract/languages.ts';
import type { Bible } from '../bible.ts';

interface NamePattern {
  pattern: RegExp;
  /** More than one for an abbreviation such as "Ph". */
  books: readonly string[];
}

interface LanguageModule {
  regexps: new () => { all_books: { osis: string[]; regexp: RegExp }[] };
}

const baseOf = (tag: string): string => tag.split('-')[0] ?? tag;
const folded = (name: string): string => name.normalize('NFKC').toLowerCase().replace(/[\s.]/g, '');
const PAGE_LANGUAGES = LANGUAGES.map(baseOf);
/** The package's names for languages that a Bible may name more narrowly. */
const WIDER: Readonly<Record<string, string>> = { nb: 'no', nn: 'no', fil: 'tl' };

async function loadPatterns(language: string): Promise<NamePattern[]> {
  try {
    const { regexps }: LanguageModule = await import(`bible-passage-reference-parser/esm/lang/${language}.js`);
    const patterns: NamePattern[] = [];
    for (const { osis, regexp } of new regexps().all_books) {
      await nextTurn();
      patterns.push({ pattern: new RegExp(`^(?:${regexp.source})$`, 'iu'), books: osis });
    }
    return patterns;
  } catch (error) {
    if (codeOf(error) === 'ERR_MODULE_NOT_FOUND') return [];
    throw error;
  }
}

/**
 * Knows the books by their names and abbreviations, from bible-passage-reference-parser. Its parser is not used: that is
 * made to find references in prose, so it picks one meaning of "Ph", clips a range, and skips what it cannot read.
 */
export class BookNames {
  readonly #patterns = new Map<string, Promise<NamePattern[]>>();

  /** Every book that `name` may mean: in this Bible's own words, else its language, else English, else our others. */
  async booksCalled(name: string, bible: Bible): Promise<string[]> {
    const own = [...bible.books].filter(([, ownName]) => ownName && folded(ownName) === folded(name));
    if (own.length > 0) return own.map(([book]) => book);
    const base = baseOf(bible.language);
    const first = WIDER[base] ?? base;
    for (const languages of [[first], ['en'], PAGE_LANGUAGES]) {
      const books = new Set<string>();
      for (const language of languages) for (const book of await this.#inLanguage(name, language)) books.add(book);
      if (books.size > 0) return [...books];
    }
    return [...bible.books.keys()].filter((book) => folded(book) === folded(name));
  }

  async #inLanguage(name: string, language: string): Promise<string[]> {
    const books = await this.#matching(name, language);
    // The package takes a bare "Samuel" for the first book of that name.
    const isFirstOfSeveral = books.some((book) => book.startsWith('1'));
    return isFirstOfSeveral ? [...books, ...(await this.#matching(`2 ${name}`, language))] : books;
  }

  async #matching(name: string, language: string): Promise<string[]> {
    const patterns = this.#patterns.get(language) ?? loadPatterns(language);
    this.#patterns.set(language, patterns);
    const found: string[] = [];
    for (const { pattern, books } of await patterns) {
      if (pattern.test(name)) found.push(...books);
      // Patterns are compiled when first used, and a whole language's at once would hold up the mixer.
      await nextTurn();
    }
    return found;
  }
}
