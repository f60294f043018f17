import { fileInput } from './formats.ts';
import { type Ffmpeg, runFfmpeg } from './process.ts';

export interface Chapter {
  title: string;
  start: number;
  seconds: number;
}

export interface Metadata {
  title: string;
  chapters: readonly Chapter[];
}

/**
 * Escapes a value. A space is added after a final backslash, because ffmpeg takes any backslash before a line's end to
 * continue the line, even an escaped one.
 */
const escaped = (text: string): string => text.replace(/[=;#\\\r\n]/g, '\\$&').replace(/\\$/, '\\ ');

const milliseconds = (seconds: number): number => Math.round(seconds * 1000);

/** Tags and chapters in ffmpeg's own text format. */
export function renderMetadata({ title, chapters }: Metadata): string {
  const sections = chapters.flatMap((chapter) => [
    '[CHAPTER]',
    'TIMEBASE=1/1000',
    `START=${milliseconds(chapter.start)}`,
    `END=${milliseconds(chapter.start + chapter.seconds)}`,
    `title=${escaped(chapter.title)}`,
  ]);
  return [';FFMETADATA1', `title=${escaped(title)}`, ...sections, ''].join('\n');
}

/**
 * A file's own tags as ffmpeg finds them, by their names in lower case. Each value has one character for each byte,
 * because ffmpeg passes most tags on in whatever encoding they have.
 */
export async function readRawTags(ffmpeg: Ffmpeg, path: string, signal?: AbortSignal): Promise<Map<string, string>> {
  const args = [...fileInput(path), '-map_chapters', '-1', '-f', 'ffmetadata', 'pipe:1'];
  const text = (await runFfmpeg(ffmpeg, args, undefined, { signal, priority: 'background' })).toString('latin1');
  const entries = [...text.matchAll(/^(\w+)=((?:\\.|[^\\\n])*)/gms)];
  return new Map(entries.map(([, name = '', value = '']) => [name.toLowerCase(), value.replace(/\\(.)/gs, '$1')]));
}
