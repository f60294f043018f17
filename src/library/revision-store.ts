import type { RevisionsJson } from '../contract/answers/items.ts';
import type { Database } from '../store/database.ts';

/** The table `revisions`, in which triggers count the changes to the lists of tracks and of services. */
export class RevisionStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  get(): RevisionsJson {
    return this.#database.get('SELECT tracks, services FROM revisions') ?? { tracks: 0, services: 0 };
  }
}
