import type { Database } from '../store/database.ts';
import type { Service } from './service.ts';

export type ServiceState = 'compiling' | 'ready' | 'failed';

export interface SavedService {
  id: string;
  linkKey: string;
  state: ServiceState;
  latest: Service;
  /** The last version that compiled. */
  good: Service | null;
  error: string | null;
}

type Row = Omit<SavedService, 'latest' | 'good'> & { latest: string; good: string | null };

const SELECT = `
  SELECT id, link_key AS linkKey, latest, good, error,
    CASE WHEN error IS NOT NULL THEN 'failed' WHEN good IS latest THEN 'ready' ELSE 'compiling' END AS state
  FROM services`;

/** The rows of the services. */
export class ServiceTable {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Newest first. */
  all(): SavedService[] {
    return this.#select('ORDER BY rowid DESC');
  }

  get(id: string): SavedService | undefined {
    return this.#select('WHERE id = ?', id)[0];
  }

  withLinkKey(linkKey: string): SavedService | undefined {
    return this.#select('WHERE link_key = ?', linkKey)[0];
  }

  save({ id, linkKey, latest, good, error }: Omit<SavedService, 'state'>): void {
    this.#database.run(
      `INSERT INTO services (id, link_key, latest, good, error) VALUES (?, ?, ?, ?, ?)
        ON CONFLICT (id) DO UPDATE SET latest = excluded.latest, good = excluded.good, error = excluded.error`,
      ...[id, linkKey, JSON.stringify(latest), good && JSON.stringify(good), error],
    );
  }

  relink(id: string, linkKey: string): void {
    this.#database.run('UPDATE services SET link_key = ? WHERE id = ?', linkKey, id);
  }

  delete(id: string): void {
    this.#database.run('DELETE FROM services WHERE id = ?', id);
  }

  #select(clause: string, ...values: string[]): SavedService[] {
    return this.#database
      .all<Row>(`${SELECT} ${clause}`, ...values)
      .map((row) => ({ ...row, latest: JSON.parse(row.latest), good: row.good && JSON.parse(row.good) }));
  }
}
