import { XmlElement, type XmlNode, XmlText } from '@rgrove/parse-xml';
import { EvensongError } from '../../../base/errors.ts';
import { gatherCredits } from '../credits.ts';
import { firstTextOf, type Line, tidyLines } from '../lines.ts';
import { checkCount, type Verse, type Words } from '../words.ts';
import { BracketedChords } from './chords.ts';
import { elementNameOf, readXml, select } from './xml.ts';

const SECTIONS: Readonly<Record<string, string>> = {
  v: 'Verse',
  c: 'Chorus',
  p: 'Pre-chorus',
  b: 'Bridge',
  i: 'Intro',
  e: 'Ending',
  o: 'Other',
};

/** Where OpenLP may divide a verse between two slides. */
const PAGE_BREAK = /\[-{3}\]|\[--\}\{--\]/g;

export function isXml(lines: readonly Line[]): boolean {
  return /^<(?:\?xml|!--|!doctype|html|(?:\w+:)?song(?:[ >]|$))/i.test(firstTextOf(lines));
}

/** Line ends in the file are only layout: `<br/>` breaks a line, as `<line>` did before version 0.8. */
function sungText(node: XmlNode): string {
  if (node instanceof XmlText) return node.text.replaceAll('\n', ' ');
  if (!(node instanceof XmlElement) || elementNameOf(node) === 'comment') return '';
  return node.children.map(sungText).join('') + (['br', 'line', 'lines'].includes(elementNameOf(node)) ? '\n' : '');
}

const textOf = (element: XmlElement): string => tidyLines(sungText(element));
const idOf = (verse: XmlElement): string => verse.attributes.name?.toLowerCase() ?? '';
/** A transliteration counts as a language of its own. */
const versionOf = ({ attributes }: XmlElement): string => `${attributes.lang ?? ''} ${attributes.translit ?? ''}`;

function labelOf(id: string): string | undefined {
  const [, letter = '', number = ''] = /^([a-z])(\d*)[a-z]?$/.exec(id) ?? [];
  return `${SECTIONS[letter] ?? id} ${SECTIONS[letter] ? number : ''}`.trim() || undefined;
}

/**
 * Arranges verses by the song's `verseOrder`, in which `v1` also stands for its parts `v1a` and `v1b`. Verses that it
 * leaves out come last.
 */
function inSungOrder(verses: XmlElement[], order: string[]): XmlElement[] {
  checkCount(order.length);
  const named = new Map<string, XmlElement[]>();
  for (const verse of verses) {
    const id = idOf(verse);
    for (const name of new Set([id, id.replace(/(?<=\d)[a-z]$/, '')]))
      named.set(name, [...(named.get(name) ?? []), verse]);
  }
  const sung: XmlElement[] = [];
  for (const name of order) checkCount(sung.push(...(named.get(name) ?? named.get(`${name}1`) ?? [])));
  const listed = new Set(sung);
  return [...sung, ...verses.filter((verse) => !listed.has(verse))];
}

/** Of a song in several languages, `language` or else the first is the text, and the next is its translation. */
export function readOpenLyrics(lines: readonly Line[], language?: string): Words {
  const song = readXml(lines.map(({ text }) => text).join('\n'));
  const all = song ? select(song, 'lyrics', 'verse') : [];
  const first = all.find(({ attributes }) => language && attributes.lang === language) ?? all[0];
  if (!song || !first) {
    const advice = 'Export it as OpenLyrics, or save the words as plain text.';
    throw new EvensongError('unusable', `This is XML, but not an OpenLyrics song with verses. ${advice}`);
  }
  checkCount(all.length);
  // OpenLP leaves chords in the text, between brackets, where the format has an element for them.
  const chords = new BracketedChords(all.flatMap((verse) => textOf(verse).split('\n')));
  const lyricsOf = (verse: XmlElement): string =>
    tidyLines(
      textOf(verse)
        .replaceAll(PAGE_BREAK, '')
        .replace(/.+/g, (line) => chords.removeFrom(line)),
    );
  const texts = new Map(all.map((verse) => [verse, lyricsOf(verse)]));
  const ownIds = new Set(all.filter((verse) => versionOf(verse) === versionOf(first)).map(idOf));
  // A verse that exists only in another language is sung in that one.
  const isOwn = (verse: XmlElement): boolean => versionOf(verse) === versionOf(first) || !ownIds.has(idOf(verse));
  const second = all.find((verse) => !isOwn(verse));
  const translated = all.filter((verse) => second && !isOwn(verse) && versionOf(verse) === versionOf(second));
  const translations = new Map(translated.map((verse) => [idOf(verse), texts.get(verse) || undefined]));
  const property = (...path: string[]): string[] => select(song, 'properties', ...path).map(textOf);
  const order = property('verseOrder').join(' ').toLowerCase().split(' ').filter(Boolean);
  const toVerse = (verse: XmlElement): Verse => ({
    label: labelOf(idOf(verse)),
    text: texts.get(verse) ?? '',
    translation: translations.get(idOf(verse)),
  });
  return {
    cues: [],
    verses: inSungOrder(all.filter(isOwn), order)
      .map(toVerse)
      .filter(({ text }) => text),
    ...gatherCredits([
      { title: property('titles', 'title')[0], copyright: property('copyright')[0], ccli: property('ccliNo')[0] },
      ...property('authors', 'author').map((author) => ({ author })),
    ]),
    language: first.attributes.lang ?? song.attributes['xml:lang'],
    translationLanguage: second?.attributes.lang,
  };
}
