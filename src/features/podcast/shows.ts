import pLimit from 'p-limit';
import { z } from 'zod';
import { EvensongError } from '../../base/errors.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { languageTag } from '../../library/words/language.ts';
import type { Database } from '../../store/database.ts';
import { drawDefaultArtwork, toArtwork } from './artwork.ts';
import type { Show } from './show-store.ts';
import { ShowStore } from './show-store.ts';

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

const DEFAULTS: Show = { description: '', author: '', email: '', language: 'en' };

export interface ShowsOptions {
  database: Database;
  ffmpeg: Ffmpeg;
  wallTime(): number;
}

/** The details and the artwork of each room's podcast. */
export class Shows {
  readonly #options: ShowsOptions;
  readonly #store: ShowStore;
  readonly #inTurn = pLimit(1);
  #defaultArtwork: Promise<Buffer> | undefined;

  constructor(options: ShowsOptions) {
    this.#options = options;
    this.#store = new ShowStore(options.database);
  }

  get(room: string): Show {
    return this.#store.get(room) ?? DEFAULTS;
  }

  update(room: string, changes: Partial<Show>): void {
    this.#store.save(room, { ...this.get(room), ...changes });
  }

  artworkOf(room: string): { isOwn: boolean; changedAt: number } {
    const changedAt = this.#store.artworkChangedAt(room);
    return { isOwn: changedAt !== undefined, changedAt: changedAt ?? DEFAULT_ARTWORK_AT };
  }

  async jpegOf(room: string): Promise<Buffer> {
    const { ffmpeg } = this.#options;
    const own = this.#store.artwork(room);
    if (own) return own;
    this.#defaultArtwork ??= this.#inTurn(() => drawDefaultArtwork(ffmpeg)).catch((error: unknown) => {
      this.#defaultArtwork = undefined;
      throw error;
    });
    return this.#defaultArtwork;
  }

  async setArtwork(room: string, picture: Buffer): Promise<void> {
    const { ffmpeg, wallTime } = this.#options;
    if (this.#inTurn.pendingCount >= MAX_WAITING_PICTURES) {
      throw new EvensongError('unavailable', 'Other pictures are being prepared. Try again shortly.');
    }
    const jpeg = await this.#inTurn(() => toArtwork(ffmpeg, picture));
    const changedAt = Math.max(Math.floor(wallTime()), this.artworkOf(room).changedAt + 1);
    this.#store.saveArtwork(room, jpeg, changedAt);
  }

  deleteArtwork(room: string): void {
    this.#store.deleteArtwork(room);
  }

  /** Resolves once no picture is being prepared. */
  async close(): Promise<void> {
    await this.#inTurn(() => {});
  }
}
