import type { Database } from '../../store/database.ts';

/** The table `answered_offers`: the recordings that a host is no longer asked about. */
export class OfferStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  isAnswered(track: string): boolean {
    return this.#database.get('SELECT 1 FROM answered_offers WHERE track = ?', track) !== undefined;
  }

  answer(track: string): void {
    this.#database.run('INSERT OR IGNORE INTO answered_offers VALUES (?)', track);
  }
}
