import type { IPicture } from 'music-metadata';
import { z } from 'zod';
import { readRawTags } from '../ffmpeg/metadata.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { type ParsedTags, parseTags } from './tags/parse-tags.ts';
import { textMender } from './tags/tag-text.ts';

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

/** ffmpeg, to read the tags that music-metadata cannot. */
export interface TagFallback {
  ffmpeg: Ffmpeg;
  signal?: AbortSignal;
}

/** A title, an artist and an album. */
type Names = (string | undefined)[];

/** music-metadata drops the top bit of each byte in AIFF's own tags, and misses Matroska's title. */
function needsFallback(parsed: ParsedTags | undefined): boolean {
  if (!parsed?.format.container) return true;
  if (parsed.native.AIFF) return !Object.keys(parsed.native).some((kind) => kind.startsWith('ID3'));
  return parsed.format.container.startsWith('EBML');
}

async function namesByFfmpeg(path: string, { ffmpeg, signal }: TagFallback): Promise<Names> {
  const tags = await readRawTags(ffmpeg, path, signal);
  const texts = [tags.get('title') ?? '', tags.get('artist') ?? tags.get('author') ?? '', tags.get('album') ?? ''];
  return texts.map(textMender(texts, false));
}

async function readNames(path: string, parsed: ParsedTags | undefined, fallback?: TagFallback): Promise<Names> {
  const own = parsed ? [parsed.common.title, parsed.common.artist, parsed.common.album] : [];
  const mended = own.map((text) => text && parsed?.mend(text));
  if (!fallback || !needsFallback(parsed)) return mended;
  return namesByFfmpeg(path, fallback).catch(() => mended);
}

/** Broken tags are no reason to refuse good sound, so this never fails: the file's name stands in for a title. */
export async function readTags(path: string, name: string, fallback?: TagFallback): Promise<Tags> {
  const parsed = await parseTags(path).catch(() => undefined);
  const { common, format } = parsed ?? {};
  const [title, artist, album] = await readNames(path, parsed, fallback);
  const covers = common?.picture?.filter(
    (picture) => COVER_TYPES.includes(picture.format) && picture.data.length <= MAX_COVER_BYTES,
  );
  return {
    title: tidyTitle(title) || tidyTitle(name.replace(/\.\w{1,5}$/, '')) || 'Untitled',
    artist: tidyTitle(artist) || null,
    album: tidyTitle(album) || null,
    cover: covers?.find((picture) => picture.type === 'Cover (front)') ?? covers?.[0],
    claimedSeconds: format?.duration,
  };
}
