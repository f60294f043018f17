import type { Database } from '../store/database.ts';
import { unlessDiskFull } from '../store/disk.ts';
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

type Outcome = Pick<SavedService, 'state' | 'good' | 'error'>;
type Row = Omit<SavedService, 'latest' | 'good'> & { latest: string; good: string | null };

const SELECT = `
  SELECT id, link_key AS linkKey, latest, good, error,
    CASE WHEN error IS NOT NULL THEN 'failed' WHEN good IS latest THEN 'ready' ELSE 'compiling' END AS state
  FROM services`;

/** The table `services`. */
export class ServiceStore {
  readonly #database: Database;
  /** By service: the outcome of a compile that could not be written yet, because the disk is full. */
  readonly #unwritten = new Map<string, Outcome>();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Newest first. */
  all(): SavedService[] {
    // Unwritten outcomes are retried here, and need no timer: if one is never written, the next start compiles that
    // service again.
    this.#catchUp();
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
    this.#unwritten.delete(id);
  }

  /** Notes how the latest version's compile ended. Reads show it at once, even if the disk is too full to take it. */
  conclude(id: string, outcome: Outcome): void {
    this.#unwritten.set(id, outcome);
    this.#catchUp();
  }

  relink(id: string, linkKey: string): void {
    this.#database.run('UPDATE services SET link_key = ? WHERE id = ?', linkKey, id);
  }

  delete(id: string): void {
    this.#database.run('DELETE FROM services WHERE id = ?', id);
    this.#unwritten.delete(id);
  }

  #catchUp(): void {
    const sql = 'UPDATE services SET good = ?, error = ? WHERE id = ?';
    for (const [id, { good, error }] of this.#unwritten) {
      if (unlessDiskFull(() => this.#database.run(sql, good && JSON.stringify(good), error, id)))
        this.#unwritten.delete(id);
    }
  }

  #select(clause: string, ...values: string[]): SavedService[] {
    return this.#database.all<Row>(`${SELECT} ${clause}`, ...values).map((row) => ({
      ...row,
      latest: JSON.parse(row.latest),
      good: row.good && JSON.parse(row.good),
      ...this.#unwritten.get(row.id),
    }));
  }
}
