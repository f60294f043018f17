import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { type IAudioMetadata, type IOptions, parseFile, parseStream } from 'music-metadata';
import { readHead } from '../file-head.ts';
import { type MendText, textMender } from './tag-text.ts';

export interface ParsedTags extends IAudioMetadata {
  /** Every text in the tags goes through this. */
  mend: MendText;
}

/** The kinds of tag that can be in a code page. "exif" is music-metadata's name for those of a WAV. */
const LEGACY_TAGS = /^(?:ID3|exif)/;
/** An ID3 title frame: its name, size and flags, then the number of an encoding other than Latin-1. */
const UNICODE_TITLE = /^ID3.*?(?:TIT2.{6}|TT2.{3})[\cA-\cC]/s;

async function parseAsMp3(path: string, options: IOptions): Promise<IAudioMetadata> {
  const { size } = await stat(path);
  const stream = createReadStream(path);
  try {
    return await parseStream(stream, { mimeType: 'audio/mpeg', size }, { ...options, skipPostHeaders: true });
  } finally {
    stream.destroy();
  }
}

/** Fails for a format that music-metadata does not know, which ffmpeg may still play. */
export async function parseTags(path: string, options: IOptions = {}): Promise<ParsedTags> {
  const head = await readHead(path);
  const metadata = await parseFile(path, options).catch((error: unknown) => {
    // A stored file has no extension to go by, and padding after the tag hides the sound that would show its format.
    if (head.startsWith('ID3')) return parseAsMp3(path, options);
    throw error;
  });
  const { title, artist, album, lyrics = [] } = metadata.common;
  const sung = lyrics.map(({ text, syncText }) => text ?? syncText?.map((part) => part.text).join('\n'));
  const texts = [title, artist, album, ...sung].filter((text) => text !== undefined);
  const saysUnicode = UNICODE_TITLE.test(head) || !Object.keys(metadata.native).some((kind) => LEGACY_TAGS.test(kind));
  return { ...metadata, mend: textMender(texts, saysUnicode) };
}
