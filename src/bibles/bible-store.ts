import type { Database } from '../store/database.ts';
import type { Bible, BibleInfo, BibleVerse } from './bible.ts';

const COLUMNS = 'id, name, language, copyright, verse_count AS verseCount';

/** The tables `bibles` and `bible_books`. Books are seen by no one until `add` has stored their Bible. */
export class BibleStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  list(): BibleInfo[] {
    return this.#database.all(`SELECT ${COLUMNS} FROM bibles ORDER BY name COLLATE NOCASE, rowid`);
  }

  get(id: string): Bible | undefined {
    const info = this.#database.get<BibleInfo>(`SELECT ${COLUMNS} FROM bibles WHERE id = ?`, id);
    if (!info) return undefined;
    const sql = 'SELECT book, name FROM bible_books WHERE bible = ?';
    const rows = this.#database.all<{ book: string; name: string | null }>(sql, id);
    const books = new Map(rows.map(({ book, name }) => [book, name]));
    return { ...info, books, versesOf: async (book) => this.#versesOf(id, book) };
  }

  addBook(bibleId: string, book: string, name: string | null, verses: readonly BibleVerse[]): void {
    this.#database.run('INSERT INTO bible_books VALUES (?, ?, ?, ?)', bibleId, book, name, JSON.stringify(verses));
  }

  add({ id, name, language, copyright, verseCount }: BibleInfo): void {
    this.#database.run('INSERT INTO bibles VALUES (?, ?, ?, ?, ?)', id, name, language, copyright, verseCount);
  }

  /** Returns whether there was such a Bible. Its books become strays. */
  delete(id: string): boolean {
    return this.#database.run('DELETE FROM bibles WHERE id = ?', id) > 0;
  }

  /** Deletes one book that has no Bible, unless it is of the one being imported. Returns whether there was one. */
  deleteStrayBook(importingId: string | undefined): boolean {
    const stray = 'SELECT rowid FROM bible_books WHERE bible != ? AND bible NOT IN (SELECT id FROM bibles) LIMIT 1';
    return this.#database.run(`DELETE FROM bible_books WHERE rowid = (${stray})`, importingId ?? '') > 0;
  }

  #versesOf(id: string, book: string): BibleVerse[] {
    const sql = 'SELECT verses FROM bible_books WHERE bible = ? AND book = ?';
    return JSON.parse(this.#database.get<{ verses: string }>(sql, id, book)?.verses ?? '[]');
  }
}
