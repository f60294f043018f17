import { LyricsContentType, TimestampFormat } from 'music-metadata';
import { z } from 'zod';
import { codeOf, EvensongError } from '../../base/errors.ts';
import { type ParsedTags, parseTags } from '../tags/parse-tags.ts';
import { withoutStamps } from './formats/lrc.ts';
import { tidyLines } from './lines.ts';
import { checkWords, readWords } from './read.ts';
import { arrange, toMillisecond } from './timed-lines.ts';
import type { TimedLine, Words } from './words.ts';

const LYRICS_TAG =
  /^(?:USLT|ULT|©lyr|WM\/Lyrics|(?:TXXX:|track:|album:)?(?:USLT|(?:(?:UN)?SYNCED ?)?LYRICS(?:-.*)?))$/i;

const textTag = z.union([
  z.string().transform((text) => ({ text, language: undefined })),
  z.object({ text: z.string(), language: z.string().optional() }),
]);

const syncedTag = z.object({
  language: z.string(),
  contentType: z.literal([LyricsContentType.other, LyricsContentType.lyrics, LyricsContentType.text]),
  timeStampFormat: z.number(),
  syncText: z.array(z.object({ text: z.string(), timestamp: z.number() })),
});

/**
 * Reads an ID3 SYLT tag. Its entries are whole lines, or else syllables, with a line end where each line begins or
 * ends.
 */
function readSynced(tag: z.output<typeof syncedTag>, sampleRate = 44_100): Words {
  const frameSeconds = (sampleRate < 32_000 ? 576 : 1152) / sampleRate;
  const unit = tag.timeStampFormat === TimestampFormat.mpegFrameNumber ? frameSeconds : 0.001;
  const parts = tag.syncText.map(({ text, timestamp }) => ({
    start: toMillisecond(timestamp * unit),
    text: text.replace(/\r\n?/g, '\n'),
  }));
  const syllables = parts.some(({ text }) => text.trim() && (text.startsWith('\n') || text.endsWith('\n')));
  const lines: TimedLine[] = [];
  for (const part of parts) {
    const line = lines.at(-1);
    const continues = syllables && part.text && !part.text.startsWith('\n');
    if (continues && line?.text.trim() && !line.text.endsWith('\n')) line.text += part.text;
    else lines.push(part);
  }
  const cues = arrange(lines.map(({ start, text }) => ({ start, text: tidyLines(text) })));
  return checkWords({ cues, verses: [], language: tag.language });
}

function orNothing(read: () => Words): Words | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof EvensongError) return undefined;
    throw error;
  }
}

/** Nobody is there to correct a tag, so one with broken times still gives its words, untimed. */
function readText({ text, language }: z.output<typeof textTag>): Words | undefined {
  const read = (source: string): Words => readWords(Buffer.from(source), { encoding: 'utf-8', language });
  const untimed = (): string => withoutStamps(text.replace(/^(?:\[\w{1,10}:[^[\]\r\n]*\] ?){1,50}/gm, ''));
  return orNothing(() => read(text)) ?? orNothing(() => read(untimed()));
}

async function readMetadata(path: string): Promise<ParsedTags | undefined> {
  try {
    return await parseTags(path, { skipCovers: true });
  } catch (error) {
    // A system error, such as a failing disk, is reported. Any other only means that there are no tags that we can
    // read, in a format that ffmpeg may still play.
    if (codeOf(error)?.match(/^E[A-Z]+$/)) throw error;
    return undefined;
  }
}

/** The words in an audio file's tags, timed ones first. */
export async function readTaggedWords(path: string): Promise<Words | undefined> {
  const metadata = await readMetadata(path);
  if (!metadata) return undefined;
  const mend = (text: string): string => metadata.mend(text) ?? text;
  // The raw tags are used, because music-metadata's own reading of LRC drops offsets and repeated stamps.
  const found = Object.values(metadata.native)
    .flat()
    .map(({ id, value }) => {
      const synced = id === 'SYLT' ? syncedTag.safeParse(value).data : undefined;
      if (synced) {
        const syncText = synced.syncText.map((part) => ({ ...part, text: mend(part.text) }));
        return orNothing(() => readSynced({ ...synced, syncText }, metadata.format.sampleRate));
      }
      const text = LYRICS_TAG.test(id) ? textTag.safeParse(value).data : undefined;
      return text && readText({ ...text, text: mend(text.text) });
    });
  const words = found.find((candidate) => candidate?.cues.length) ?? found.find(Boolean);
  if (!words) return undefined;
  const { lyricist, copyright } = metadata.common;
  return orNothing(() =>
    checkWords({
      ...words,
      author: words.author ?? lyricist?.map(mend).join(', '),
      copyright: words.copyright ?? (copyright && mend(copyright)),
    }),
  );
}
