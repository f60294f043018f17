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
