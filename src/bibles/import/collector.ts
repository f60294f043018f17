import { onOneLine } from '../../base/text/controls.ts';
import type { BibleVerse } from '../bible.ts';
import { englishBookName } from '../books.ts';
import { checkBibleLimit, damagedBible } from './limits.ts';

export interface CollectedBook {
  id: string;
  name: string | null;
  verses: BibleVerse[];
}

/** Reads one file, piece by piece, into a `VerseCollector`. */
export interface BibleParser {
  write(text: string): void;
  end(): void;
}

interface OpenBook {
  id: string;
  name: string | null;
  /** By "chapter:verse". A verse that joins several is here under each of their numbers. */
  verses: Map<string, BibleVerse>;
  characters: number;
}

/** Stands in a verse's text where a note was taken out. */
const NOTE = '\0';
/** Such as "4", "4-6" or "4b". Right-to-left files put a direction mark before the hyphen. */
const VERSE_LABEL = /^(\d{1,3})([a-z])?(?:\u200f?[-–,](\d{1,3})[a-z]?)?$/;
const NO_SPACES = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\u3001-\u303f\uff01-\uff60]`;
/** Chinese and Japanese have no spaces between words, so none is made of a note or of a line's end. */
const NEEDLESS_GAP = new RegExp(`(?<=${NO_SPACES})[\n${NOTE}]+(?=${NO_SPACES})`, 'gu');
const NOTE_BETWEEN_WORDS = new RegExp(`(?<=[\\p{L}\\p{M}\\p{N},.;:!?)”’»]["']?)${NOTE}(?=[\\p{L}\\p{N}(“‘«¿¡])`, 'gu');
const NOTE_BEFORE_STOP = new RegExp(`[ \n]${NOTE}(?=[,.])`, 'g');
const COPYRIGHT = /©|\bcopyright\b|\bpublic domain\b|\bcreative commons\b/i;

/** A slice of a string keeps the whole of it in memory, which here would be all of the file. */
const copied = (text: string): string => Buffer.from(text).toString();
const excerpt = (text: string, length: number): string => copied(onOneLine(text).slice(0, length));

function tidy(raw: string): string {
  const text = raw
    .replace(/[¶\ufeff]/g, '')
    .replace(/[ \t\r\n]+/g, (space) => (/[\r\n]/.test(space) ? '\n' : ' '))
    .replace(NEEDLESS_GAP, '')
    .replace(NOTE_BEFORE_STOP, '')
    .replace(NOTE_BETWEEN_WORDS, ' ')
    .replace(/[^\P{Cc}\n]/gu, '')
    .replace(/[ \n]+/g, ' ');
  return copied(text.trim());
}

/** Gathers the verses that the parser of any format finds, and holds them to the limits. */
export class VerseCollector {
  name: string | undefined;
  language: string | undefined;
  #rights: string | undefined;
  #remarkedRights: string | undefined;
  readonly #books = new Map<string, OpenBook>();
  #book: OpenBook | undefined;
  #chapter: number | undefined;
  #open: { verse: BibleVerse; isPart: boolean; raw: string; title: string } | undefined;
  #verseCount = 0;
  #characters = 0;

  get copyright(): string | null {
    return this.#rights ?? this.#remarkedRights ?? null;
  }

  /** For messages: where in the Bible the parser is. */
  get place(): string {
    const verse = this.#open ? `:${this.#open.verse.verse}` : '';
    return this.#book ? `${englishBookName(this.#book.id)} ${this.#chapter ?? ''}${verse}`.trim() : 'the start';
  }

  /** Takes what the file says of itself. The first of each kind counts. A remark counts if it is about copyright. */
  describe(field: 'name' | 'language' | 'rights' | 'remark' | 'bookName', text: string): void {
    const line = excerpt(text, field === 'rights' || field === 'remark' ? 500 : 120);
    if (!line) return;
    if (field === 'rights') this.#rights ??= line;
    else if (field === 'remark') this.#remarkedRights ??= COPYRIGHT.test(line) ? line : undefined;
    else if (field !== 'bookName') this[field] ??= line;
    else if (this.#book) this.#book.name ??= line;
  }

  startBook(id: string): void {
    this.endBook();
    if (!/^[A-Za-z0-9]{1,12}$/.test(id)) throw damagedBible(`"${excerpt(id, 20)}" is not the code of a book.`);
    this.#book = this.#books.get(id) ?? { id, name: null, verses: new Map(), characters: 0 };
    this.#books.set(id, this.#book);
    checkBibleLimit('books', this.#books.size, 'books');
  }

  endBook(): void {
    this.endVerse();
    this.#book = undefined;
    this.#chapter = undefined;
  }

  startChapter(label: string): void {
    this.endVerse();
    if (!/^\d{1,3}$/.test(label.trim())) throw this.#notNumber(label, 'chapter');
    this.#chapter = Number(label);
  }

  startVerse(label: string): void {
    const [, first, part, last = first] = VERSE_LABEL.exec(label.trim()) ?? [];
    if (first === undefined || Number(last) < Number(first)) throw this.#notNumber(label, 'verse');
    this.endVerse();
    if (!this.#book || this.#chapter === undefined)
      throw damagedBible(`A verse after ${this.place} has no book or chapter.`);
    // Some files put an introduction or a heading in chapter 0 or verse 0.
    if (this.#chapter === 0 || Number(last) === 0) return;
    const verse = { chapter: this.#chapter, verse: Number(first), lastVerse: Number(last), text: '' };
    this.#open = { verse, isPart: part !== undefined, raw: '', title: '' };
  }

  /** Text outside a verse is dropped. */
  addText(text: string): void {
    if (!this.#open) return;
    this.#open.raw += text;
    checkBibleLimit('verseCharacters', this.#open.raw.length, `characters in ${this.place}`);
  }

  /** A psalm's title is a heading, unless the Bible numbers it as a verse of its own. */
  addPsalmTitle(text: string): void {
    if (!this.#open) return;
    this.#open.title += text;
    checkBibleLimit('verseCharacters', this.#open.title.length, `characters in ${this.place}`);
  }

  skipNote(): void {
    if (!this.#open?.raw.endsWith(NOTE)) this.addText(NOTE);
  }

  endVerse(): void {
    if (!this.#open || !this.#book) return;
    const text = tidy(this.#open.raw) || tidy(this.#open.title);
    if (text.includes('\ufffd'))
      throw damagedBible(`${this.place} has a character that cannot be read; UTF-8 is safest.`);
    // A verse that the translation leaves out is often there as a number with no words.
    if (text) this.#keep(this.#book, { ...this.#open.verse, text }, this.#open.isPart);
    this.#open = undefined;
  }

  books(): CollectedBook[] {
    const inOrder = (a: BibleVerse, b: BibleVerse): number => a.chapter - b.chapter || a.verse - b.verse;
    return [...this.#books.values()]
      .filter(({ verses }) => verses.size > 0)
      .map(({ id, name, verses }) => ({ id, name, verses: [...new Set(verses.values())].sort(inOrder) }));
  }

  #keep(book: OpenBook, verse: BibleVerse, isPart: boolean): void {
    const begun = isPart ? book.verses.get(`${verse.chapter}:${verse.verse}`) : undefined;
    if (begun) begun.text += ` ${verse.text}`;
    const kept = begun ?? verse;
    kept.lastVerse = Math.max(kept.lastVerse, verse.lastVerse);
    for (let number = verse.verse; number <= verse.lastVerse; number++) {
      const key = `${verse.chapter}:${number}`;
      if ((book.verses.get(key) ?? kept) !== kept) {
        throw damagedBible(`${englishBookName(book.id)} ${key} comes twice, as it would if this were two Bibles.`);
      }
      book.verses.set(key, kept);
      this.#verseCount++;
    }
    book.characters += verse.text.length;
    this.#characters += verse.text.length;
    checkBibleLimit('verses', this.#verseCount, 'verses');
    checkBibleLimit('characters', this.#characters, 'characters in its verses');
    checkBibleLimit('bookVerses', book.verses.size, 'verses in one book');
    checkBibleLimit('bookCharacters', book.characters, 'characters in one book');
  }

  #notNumber(label: string, kind: string): Error {
    return damagedBible(`"${excerpt(label, 20)}", after ${this.place}, is not the number of a ${kind}.`);
  }
}
