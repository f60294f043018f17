import type { Database } from '../store/database.ts';
import { unlessDiskFull } from '../store/disk.ts';
import type { Service } from './service.ts';
import { tracksOf } from './service.ts';

export type ServiceState = 'compiling' | 'ready' | 'failed';

export interface SavedService {
  id: string;
  linkKey: string;
  /** The room that made it, or null for the admin. It is fixed when the service is first saved. */
  room: string | null;
  state: ServiceState;
  latest: Service;
  /** The last version that compiled. */
  good: Service | null;
  error: string | null;
}

type Outcome = Pick<SavedService, 'state' | 'good' | 'error'>;
type Row = Omit<SavedService, 'latest' | 'good'> & { latest: string; good: string | null };

const SELECT = `
  SELECT id, link_key AS linkKey, room, latest, good, error,
    
    CASE WHEN error IS NOT NULL THEN 'failed' WHEN good IS latest THEN 'ready' ELSE 'compiling' END AS state
  FROM services`;

/** The tables `services` and `service_tracks`. */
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

  /** Newest first. Titles are read only if they are wanted, as that means parsing each service. */
  headings(withTitles: boolean): { id: string; title: string }[] {
    this.#catchUp();
    return this.#database.all(
      "SELECT id, iif(?, latest ->> 'title', '') AS title FROM services ORDER BY rowid DESC",
      Number(withTitles),
    );
  }

  /** Those that may have this track in their latest version or in their last good one. Newest first. */
  withTrack(track: string): SavedService[] {
    return this.#select('WHERE id IN (SELECT service FROM service_tracks WHERE track = ?) ORDER BY rowid DESC', track);
  }

  get(id: string): SavedService | undefined {
    return this.#select('WHERE id = ?', id)[0];
  }

  withLinkKey(linkKey: string): SavedService | undefined {
    return this.#select('WHERE link_key = ?', linkKey)[0];
  }

  save({ id, linkKey, room, latest, good, error }: Omit<SavedService, 'state'>): void {
    const sql = `
      INSERT INTO services (id, link_key, room, shared, latest, good, error) VALUES (?1, ?2, ?3, ?3 IS NULL, ?4, ?5, ?6)
      ON CONFLICT (id) DO UPDATE SET link_key = ?2, latest = ?4, good = ?5, error = ?6`;
    this.#database.transaction(() => {
      this.#database.run(sql, id, linkKey, room, JSON.stringify(latest), good && JSON.stringify(good), error);
      this.#saveTracks(id, latest, good);
    });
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
    for (const [id, outcome] of this.#unwritten)
      if (unlessDiskFull(() => this.#saveOutcome(id, outcome))) this.#unwritten.delete(id);
  }

  #saveOutcome(id: string, { good, error }: Outcome): void {
    this.#database.transaction(() => {
      this.#database.run(
        'UPDATE services SET good = ?, error = ? WHERE id = ?',
        good && JSON.stringify(good),
        error,
        id,
      );
      const saved = this.get(id);
      if (saved) this.#saveTracks(id, saved.latest, good);
    });
  }

  #saveTracks(id: string, latest: Service, good: Service | null): void {
    const tracks = JSON.stringify([...tracksOf(latest), ...(good ? tracksOf(good) : [])]);
    this.#database.run('DELETE FROM service_tracks WHERE service = ?', id);
    const sql = 'INSERT INTO service_tracks SELECT ?, id FROM tracks WHERE id IN (SELECT value FROM json_each(?))';
    this.#database.run(sql, id, tracks);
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
