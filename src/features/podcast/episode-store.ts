import type { Choice } from '../../rooms/choice.ts';
import type { Snapshot } from '../../services/snapshot.ts';
import type { Database } from '../../store/database.ts';

/** An episode's file, and what the feed says of it. */
export interface Enclosure {
  file: string;
  bytes: number;
  seconds: number;
  /** The titles of a service's items, without its silences. */
  contents: string[];
}

export interface Episode {
  /** Also its GUID. */
  id: string;
  room: string;
  choice: Choice;
  title: string;
  publishedAt: number;
  enclosure: Enclosure | null;
  /** False while the file has yet to be made from the episode's present snapshot. */
  isMade: boolean;
}

type Row = Omit<Episode, 'choice' | 'enclosure' | 'isMade'> & {
  service: string | null;
  track: string;
  enclosure: string | null;
  isMade: number;
};

const SELECT = `
  SELECT id, room, service, track, title, published_at AS publishedAt, enclosure, is_made AS isMade FROM episodes`;

/** The table `episodes`. */
export class EpisodeStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  all(): Episode[] {
    return this.#select('');
  }

  /** Newest first. */
  of(room: string): Episode[] {
    return this.#select('WHERE room = ? ORDER BY rowid DESC', room);
  }

  get(id: string): Episode | undefined {
    return this.#select('WHERE id = ?', id)[0];
  }

  /** As JSON. */
  snapshotOf(id: string): string {
    return this.#database.get<{ snapshot: string }>('SELECT snapshot FROM episodes WHERE id = ?', id)?.snapshot ?? '';
  }

  /** The rooms with an episode of this service, or with this track anywhere in an episode. */
  roomsUsing(id: string): string[] {
    const sql = `
      SELECT DISTINCT room FROM episodes WHERE service = ?1 OR instr(snapshot, ?1) AND EXISTS (
        SELECT 1 FROM json_each(snapshot, '$.tracks') WHERE value ->> 'id' = ?1)`;
    return this.#database.all<{ room: string }>(sql, id).map(({ room }) => room);
  }

  insert({ id, room, choice, title, publishedAt }: Episode, snapshot: Snapshot): void {
    this.#database.run(
      'INSERT INTO episodes (id, room, service, track, title, published_at, snapshot) VALUES (?, ?, ?, ?, ?, ?, ?)',
      ...[id, room, choice.service ?? null, choice.track ?? null, title, publishedAt, JSON.stringify(snapshot)],
    );
  }

  rename(id: string, title: string): void {
    this.#database.run('UPDATE episodes SET title = ? WHERE id = ?', title, id);
  }

  setSnapshot(id: string, snapshot: Snapshot): void {
    this.#database.run('UPDATE episodes SET snapshot = ?, is_made = 0 WHERE id = ?', JSON.stringify(snapshot), id);
  }

  setEnclosure(id: string, enclosure: Enclosure): void {
    this.#database.run('UPDATE episodes SET enclosure = ?, is_made = 1 WHERE id = ?', JSON.stringify(enclosure), id);
  }

  delete(id: string): void {
    this.#database.run('DELETE FROM episodes WHERE id = ?', id);
  }

  #select(clause: string, ...values: string[]): Episode[] {
    return this.#database.all<Row>(`${SELECT} ${clause}`, ...values).map(({ service, track, ...row }) => ({
      ...row,
      choice: service === null ? { track } : { service },
      enclosure: row.enclosure && JSON.parse(row.enclosure),
      isMade: row.isMade === 1,
    }));
  }
}
