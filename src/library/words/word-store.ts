import type { Database } from '../../store/database.ts';
import type { Words } from './words.ts';

/** The two files that a track's words can come from. */
export type WordsPart = 'words' | 'translation';
/** `tags` remembers what the track's own file holds. */
type Source = WordsPart | 'tags';

/** The table `words`: each track's words, by where they came from. */
export class WordStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  get(trackId: string, source: Source): Words | undefined {
    const sql = 'SELECT json FROM words WHERE track = ? AND source = ?';
    const row = this.#database.get<{ json: string }>(sql, trackId, source);
    return row && JSON.parse(row.json);
  }

  /** Stores nothing for a track that was deleted while its file was being read. */
  save(trackId: string, source: Source, words: Words): void {
    const sql = 'INSERT OR REPLACE INTO words (track, source, json) SELECT id, ?, ? FROM tracks WHERE id = ?';
    this.#database.run(sql, source, JSON.stringify(words), trackId);
  }

  delete(trackId: string, part: WordsPart): void {
    this.#database.run('DELETE FROM words WHERE track = ? AND source = ?', trackId, part);
  }
}
