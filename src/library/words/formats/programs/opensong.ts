import { gatherCredits } from '../../credits.ts';
import { firstTextOf, type Line, tidyLine, tidyLines } from '../../lines.ts';
import type { Words } from '../../words.ts';
import { readXml, select } from '../xml.ts';
import { type Section, versesInOrder } from './sections.ts';

const SECTIONS = new Map([
  ['v', 'Verse'],
  ['c', 'Chorus'],
  ['p', 'Pre-chorus'],
  ['b', 'Bridge'],
  ['i', 'Intro'],
  ['e', 'Ending'],
  ['t', 'Tag'],
]);
/** Chords, a comment, or a break of the printed page. A line of words begins with a space. */
const NOT_SUNG = /^(?:[.;]|-(?:--|!!|__))/;
const HEADING = /^ ?\[([^[\]]*)\]\s*$|^\[([^[\]]*)\](.*)/;
/** Verses that share a row of chords stand under it together, each line beginning with the number of its verse. */
const NUMBERED = /^([1-9])(?![\d,])\.?(.*)/;

/** OpenLyrics has the same root, but elements where OpenSong has text. */
export function isOpenSong(lines: readonly Line[]): boolean {
  const has = (pattern: RegExp): boolean => lines.some(({ text }) => pattern.test(text));
  const isMarkup = firstTextOf(lines).startsWith('<');
  return isMarkup && has(/<song[ >]/) && has(/<lyrics>/) && !has(/<(?:verse|properties)\b/);
}

function labelOf(name: string): string | undefined {
  const [, letter = '', number = ''] = /^([a-z]) ?(\d+[a-z]?)?$/i.exec(name) ?? [];
  const section = SECTIONS.get(letter.toLowerCase());
  return section ? `${section} ${number}`.trim() : name || undefined;
}

/** `_` stretches a word under its chords, `|` breaks a line, and `||` or an empty line begins a slide. */
function toSection(name: string, lines: readonly string[]): Section {
  const texts = lines
    .join('\n')
    .replaceAll('_', '')
    .split(/\|\||\n\n/)
    .map((slide) => tidyLines(slide.replaceAll('|', '\n')))
    .filter(Boolean);
  return { name, slides: texts.map((text, index) => ({ label: index === 0 ? labelOf(name) : undefined, text })) };
}

function sectionsIn(lyrics: string): Section[] {
  const sections: [name: string, lines: string[]][] = [];
  let heading = '';
  /** The lines under the present heading, by the number of their verse. */
  let open = new Map<string, string[]>();
  const add = (number: string, text: string): void => {
    const lines = open.get(number) ?? [];
    if (lines.length === 0) sections.push([number ? `${heading || 'V'}${number}` : heading, lines]);
    lines.push(text);
    open.set(number, lines);
  };
  for (const line of lyrics.split('\n')) {
    const [isHeading, alone, beforeWords, words = ''] = HEADING.exec(line) ?? [];
    const [, number, numbered = ''] = /\d$/.test(heading) ? [] : (NUMBERED.exec(line) ?? []);
    if (isHeading) {
      heading = tidyLine(alone ?? beforeWords ?? '');
      open = new Map();
      if (words.trim()) add('', words);
    } else if (number) add(number, numbered);
    else if (!line.trim()) open.get('')?.push('');
    else if (!NOT_SUNG.test(line)) add('', line);
  }
  return sections.map(([name, lines]) => toSection(name, lines));
}

/** Takes the file's own text, since the first character of a line, even a space, says what the line is. */
export function readOpenSong(source: string): Words {
  const song = readXml(source);
  const field = (name: string): string => (song && select(song, name)[0]?.text) ?? '';
  const credit = (name: string): string => tidyLines(field(name));
  return {
    cues: [],
    verses: versesInOrder(sectionsIn(field('lyrics')), field('presentation').split(/[\s,]+/)),
    ...gatherCredits([
      { title: credit('title'), author: credit('author'), copyright: credit('copyright'), ccli: credit('ccli') },
    ]),
  };
}
