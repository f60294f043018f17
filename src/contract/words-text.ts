// How credits and labels are told from lyrics. The server reads words by these rules, and the studio writes by them.

export interface Credits {
  title?: string;
  author?: string;
  copyright?: string;
  /** The song's number at CCLI, which licence holders report. */
  ccli?: string;
}

const TITLE = /^title ?: ?(.+)$/i;
const AUTHOR = /^(?:author|authors|written by) ?: ?(.+)$/i;
/** The role is part of the credit: "Words: Thomas Ken". */
const ROLE = /^(?:words|lyrics|text|music|tune|translation|translated)(?: (?:and|&) music)?(?: ?:| by ) ?\S/i;
const COPYRIGHT = /^(?:©|\(c\) ?\d|copyright\b|public domain\.?$)/i;
/** "CCLI Song # 22025" in any language, but not the church's own licence number. */
const CCLI_SONG = /^(?!.*li[cz]en)(?=.{0,30}\bCCLI\b)\D{4,50}(\d{1,10})$/i;

/** What a line says about the song, if it is a credit and not a part of the words. */
export function creditIn(text: string): Credits | undefined {
  if (COPYRIGHT.test(text)) return { copyright: text };
  if (ROLE.test(text)) return { author: text };
  const title = TITLE.exec(text)?.[1];
  const author = AUTHOR.exec(text)?.[1];
  const ccli = CCLI_SONG.exec(text)?.[1];
  return title || author || ccli ? { title, author, ccli } : undefined;
}

const SECTIONS = [
  'verse|vers|verso|strophe|strofa|estrofa|estrofe|couplet|zwrotka|куплет',
  '(?:pre|post)[- ]?chorus|chorus|refrain|refrein|refren|refrão|refräng|coro|estribillo|ritornello|припев|приспів',
  'bridge|puente|ponte|pont|intro|outro|interlude|instrumental|ending|coda|tag|vamp|misc',
];
const LABEL = new RegExp(`^[[(]?((?:${SECTIONS.join('|')})(?: ?\\d{1,3}[a-z]?)?)[\\])]?[:.]?$`, 'iu');

/** The name in a line such as "Verse 2", "[Chorus]" or "Refrain:". */
export function labelIn(text: string): string | undefined {
  return LABEL.exec(text)?.[1];
}

/** In the studio's editor, a line that begins with this is in the second language. */
export const SECOND_LANGUAGE_MARK = '=';

/** The lines by which the studio's editor shows each credit. */
export function creditLines({ title, author, copyright, ccli }: Credits): Record<keyof Credits, string[]> {
  const named = (name: string, value?: string): string[] => (value ? [`${name} ${value.replace(/\n/g, ' ')}`] : []);
  return {
    title: named('Title:', title),
    author: named('Author:', author),
    copyright: (copyright ? copyright.split('\n') : []).map((line) => (creditIn(line)?.copyright ? line : `© ${line}`)),
    ccli: named('CCLI Song #', ccli),
  };
}

interface Passage {
  label?: string;
  text: string;
  translation?: string;
}

/**
 * A verse line by line, with its label on the first. A translation with more or fewer lines is spread over them, so
 * that all of it is kept.
 */
export function linesOfVerse({ label, text, translation }: Passage): Passage[] {
  const lines = text.split('\n');
  const second = translation?.split('\n') ?? [];
  const boundary = (index: number): number => Math.ceil((index * second.length) / lines.length);
  return lines.map((line, index) => ({
    label: index === 0 ? label : undefined,
    text: line,
    translation: second.slice(boundary(index), boundary(index + 1)).join('\n') || undefined,
  }));
}
