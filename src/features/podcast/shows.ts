import pLimit from 'p-limit';
import { z } from 'zod';
import { EvensongError } from '../../base/errors.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { languageTag } from '../../library/words/language.ts';
import type { Database } from '../../store/database.ts';
import { drawDefaultArtwork, toArtwork } from './artwork.ts';

const MAX_WAITING_PICTURES = 8;
/** When the built-in picture last changed. Directories fetch a picture again only if its address is new. */
const DEFAULT_ARTWORK_AT = Date.UTC(2026, 0, 1) / 1000;

/** What a podcast says of itself. Its title is the room's name, which also stands in for a blank text. */
export const showSchema = z.strictObject({
  // Apple allows 4,000 bytes, and a character may take three.
  description: z.string().trim().max(1000),
  author: z.string().trim().max(200),
  email: z.union([z.literal(''), z.email().max(200)], 'Give an email address, or leave it blank.'),
  language: z.string().trim().transform(languageTag).pipe(z.string('Use a language code, like "en", "es" or "pt-BR".')),
});

export type Show = z.output<typeof showSchema>;

const DEFAULTS: Show = { description: '', author: '', email: '', language: 'en' };

export interface ShowsOptions {
  database: Database;
  ffmpeg: Ffmpeg;
  wallTime(): number;
}

/** The details and the artwork of each room's podcast. */
export class Shows {
  readonly #options: ShowsOptions;
  readonly #inTurn = pLimit(1);
  #defaultArtwork: Promise<Buffer> | undefined;

  constructor(options: ShowsOptions) {
    this.#options = options;
  }

  get(room: string): Show {
    const sql = 'SELECT description, author, email, language FROM shows WHERE room = ?';
    return this.#options.database.get<Show>(sql, room) ?? DEFAULTS;
  }

  update(room: string, changes: Partial<Show>): void {
    const { description, author, email, language } = { ...this.get(room), ...changes };
    const sql = 'INSERT OR REPLACE INTO shows VALUES (?, ?, ?, ?, ?)';
    this.#options.database.run(sql, room, description, author, email, language);
  }

  artworkOf(room: string): { isOwn: boolean; changedAt: number } {
    const row = this.#options.database.get<{ at: number }>('SELECT changed_at AS at FROM artwork WHERE room = ?', room);
    return { isOwn: row !== undefined, changedAt: row?.at ?? DEFAULT_ARTWORK_AT };
  }

  async jpegOf(room: string): Promise<Buffer> {
    const { database, ffmpeg } = this.#options;
    const row = database.get<{ jpeg: string }>('SELECT jpeg_base64 AS jpeg FROM artwork WHERE room = ?', room);
    if (row) return Buffer.from(row.jpeg, 'base64');
    this.#defaultArtwork ??= this.#inTurn(() => drawDefaultArtwork(ffmpeg)).catch((error: unknown) => {
      this.#defaultArtwork = undefined;
      throw error;
    });
    return this.#defaultArtwork;
  }

  async setArtwork(room: string, picture: Buffer): Promise<void> {
    const { database, ffmpeg, wallTime } = this.#options;
    if (this.#inTurn.pendingCount >= MAX_WAITING_PICTURES) {
      throw new EvensongError('unavailable', 'Other pictures are being prepared. Try again shortly.');
    }
    const jpeg = await this.#inTurn(() => toArtwork(ffmpeg, picture));
    const changedAt = Math.max(Math.floor(wallTime()), this.artworkOf(room).changedAt + 1);
    const sql = 'INSERT OR REPLACE INTO artwork SELECT id, ?, ? FROM rooms WHERE id = ?';
    database.run(sql, changedAt, jpeg.toString('base64'), room);
  }

  deleteArtwork(room: string): void {
    this.#options.database.run('DELETE FROM artwork WHERE room = ?', room);
  }

  /** Resolves once no picture is being prepared. */
  async close(): Promise<void> {
    await this.#inTurn(() => {});
  }
}
