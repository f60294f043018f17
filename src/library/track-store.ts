import { SAMPLE_RATE } from '../audio/pcm.ts';
import { foldForSearch, searchWords } from '../base/text/search.ts';
import type { Database } from '../store/database.ts';
import type { Measurements } from './measure.ts';

export interface Track extends Readonly<Measurements> {
  readonly id: string;
  readonly title: string;
  readonly artist: string | null;
  readonly album: string | null;
  /** What the file was called when it was imported. */
  readonly name: string;
  /** The hash of the file. */
  readonly file: string;
  /** The hash of the cover picture. */
  readonly cover: string | null;
  readonly coverType: string | null;
  readonly seconds: number;
  readonly addedAt: string;
  /** The room that added it, or null for the admin. */
  readonly room: string | null;
  /** Whether every host may play it. */
  readonly shared: boolean;
  /** For the recording of a broadcast: when it began, by the wall clock. */
  readonly recordedAt: number | null;
}

export interface TrackQuery {
  /** Each word must be in the title, the artist, the album or the file's name. */
  search?: string;
  /** Only the tracks that hosts of these rooms may play. */
  rooms?: readonly string[];
  limit?: number;
  offset?: number;
}

type Names = Pick<Track, 'title' | 'artist' | 'album' | 'name'>;
const searchTextOf = ({ title, artist, album, name }: Names): string =>
  foldForSearch([title, artist, album, name].join(' '));

const SELECT = `
  SELECT id, title, artist, album, name, file, cover, cover_type AS coverType, samples,
    samples / ${SAMPLE_RATE}.0 AS seconds, loudness, peak, levelling, added_at AS addedAt,
    room, shared, recorded_at AS recordedAt
  FROM tracks`;

/** The table `tracks`. */
export class TrackStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  get(id: string): Track | undefined {
    return this.#select('WHERE id = ?', id)[0];
  }

  /** By title. */
  list({ search, rooms, limit = -1, offset = 0 }: TrackQuery): Track[] {
    const words = searchWords(search);
    const clause = `
      WHERE (?1 IS NULL OR shared OR room IN (SELECT value FROM json_each(?1)))
        AND (?2 IS NULL OR NOT EXISTS (SELECT 1 FROM json_each(?2) WHERE NOT instr(coalesce(search_text, lower(title)), value)))
      ORDER BY title COLLATE NOCASE, added_at LIMIT ?3 OFFSET ?4`;
    return this.#select(
      clause,
      rooms ? JSON.stringify(rooms) : null,
      words.length > 0 ? JSON.stringify(words) : null,
      limit,
      offset,
    );
  }

  /** The tracks whose sound or cover is this file. */
  using(hash: string): Track[] {
    return this.#select('WHERE file = ?1 OR cover = ?1', hash);
  }

  /** Oldest first. */
  recordingsBefore(room: string, wallTime: number): Track[] {
    return this.#select('WHERE room = ? AND recorded_at < ? ORDER BY recorded_at', room, wallTime);
  }

  /** The stored file of each track, with no more than it takes to say what fills the disk. */
  files(): { file: string; room: string | null; recordedAt: number | null }[] {
    return this.#database.all('SELECT file, room, recorded_at AS recordedAt FROM tracks');
  }

  /** A track whose room was deleted while it was being imported is left to the admin. */
  insert(track: Omit<Track, 'seconds'>): void {
    this.#database.run(
      `INSERT INTO tracks (id, title, artist, album, name, file, cover, cover_type, samples, loudness, peak, levelling,
        added_at, room, shared, recorded_at, search_text)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, (SELECT id FROM rooms WHERE id = ?), ?, ?, ?)`,
      ...[track.id, track.title, track.artist, track.album, track.name, track.file, track.cover, track.coverType],
      ...[track.samples, track.loudness, track.peak, track.levelling, track.addedAt],
      ...[track.room, Number(track.shared), track.recordedAt, searchTextOf(track)],
    );
  }

  update(track: Track): void {
    const sql = 'UPDATE tracks SET title = ?, shared = ?, search_text = ? WHERE id = ?';
    this.#database.run(sql, track.title, Number(track.shared), searchTextOf(track), track.id);
  }

  /** For the tracks of an older format. A migration cannot do this, as SQLite knows nothing of accents. */
  fillSearchTexts(): void {
    const lacking = (): Track[] => this.#select('WHERE search_text IS NULL');
    if (lacking().length === 0) return;
    this.#database.transaction(() => {
      for (const track of lacking()) this.update(track);
    });
  }

  delete(id: string): void {
    this.#database.run('DELETE FROM tracks WHERE id = ?', id);
  }

  #select(clause: string, ...values: (string | number | null)[]): Track[] {
    const rows = this.#database.all<Omit<Track, 'shared'> & { shared: number }>(`${SELECT} ${clause}`, ...values);
    return rows.map((row) => ({ ...row, shared: row.shared === 1 }));
  }
}
