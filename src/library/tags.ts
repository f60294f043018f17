import { type IPicture, parseFile } from 'music-metadata';
import { z } from 'zod';

const MAX_TITLE = 200;
const MAX_COVER_BYTES = 10e6;
/** Covers are served as they came, so only kinds that cannot carry a script are kept. */
const COVER_TYPES = ['image/jpeg', 'image/png', 'image/webp', 'image/gif'];

export interface Tags {
  title: string;
  artist: string | null;
  album: string | null;
  cover?: IPicture;
  /** According to the header. */
  claimedSeconds?: number;
}

/** One line, of a length that fits a title. */
export function tidyTitle(text = ''): string {
  // Cutting may leave half of a character, which goes with the control characters.
  const cut = text.normalize().trim().slice(0, MAX_TITLE);
  return cut.replace(/[\p{Cc}\p{Cs}\s]+/gu, ' ').trim();
}

/** A title that a person typed. */
export const titleSchema = z
  .string()
  .max(MAX_TITLE)
  .transform((text) => tidyTitle(text))
  .pipe(z.string().min(1, 'must not be blank'));

/** Broken tags are no reason to refuse good sound, so this never fails: the file's name stands in for a title. */
export async function readTags(path: string, name: string): Promise<Tags> {
  const { common, format } = (await parseFile(path).catch(() => undefined)) ?? {};
  const covers = common?.picture?.filter(
    (picture) => COVER_TYPES.includes(picture.format) && picture.data.length <= MAX_COVER_BYTES,
  );
  return {
    title: tidyTitle(common?.title) || tidyTitle(name.replace(/\.\w{1,5}$/, '')) || 'Untitled',
    artist: tidyTitle(common?.artist) || null,
    album: tidyTitle(common?.album) || null,
    cover: covers?.find((picture) => picture.type === 'Cover (front)') ?? covers?.[0],
    claimedSeconds: format?.duration,
  };
}
