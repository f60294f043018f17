import { SAMPLE_RATE } from '../audio/pcm.ts';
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
}

const SELECT = `
  SELECT id, title, artist, album, name, file, cover, cover_type AS coverType, samples,
    samples / ${SAMPLE_RATE}.0 AS seconds, loudness, peak, levelling, added_at AS addedAt
  FROM tracks`;

/** The table `tracks`. */
export class TrackStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  get(id: string): Track | undefined {
    return this.#database.get(`${SELECT} WHERE id = ?`, id);
  }

  all(): Track[] {
    return this.#database.all(`${SELECT} ORDER BY title COLLATE NOCASE, added_at`);
  }

  /** The tracks whose sound or cover is this file. */
  using(hash: string): Track[] {
    return this.#database.all(`${SELECT} WHERE file = ? OR cover = ?`, hash, hash);
  }

  insert(track: Omit<Track, 'seconds'>): void {
    this.#database.run(
      `INSERT INTO tracks (id, title, artist, album, name, file, cover, cover_type, samples, loudness, peak, levelling,
        added_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[track.id, track.title, track.artist, track.album, track.name, track.file, track.cover, track.coverType],
      ...[track.samples, track.loudness, track.peak, track.levelling, track.addedAt],
    );
  }

  rename(id: string, title: string): void {
    this.#database.run('UPDATE tracks SET title = ? WHERE id = ?', title, id);
  }

  delete(id: string): void {
    this.#database.run('DELETE FROM tracks WHERE id = ?', id);
  }
}
