// How credits and labels are told from lyrics. The server reads words by these rules, and the studio writes by them.

import { sectionMarkIn } from './section-marks.ts';

export interface Credits {
  title?: string;
  author?: string;
  copyright?: string;
  /** The song's number at CCLI, which licence holders report. */
  ccli?: string;
}

const TITLE = /^(?:title|t[ií]tulo|titre|titel|назва|제목|标题|歌名|kichwa|العنوان) ?[:：] ?(.+)$/i;
const AUTHOR = /^(?:authors?|artist|written by|autor|auteur|автор|作者|mtunzi|المؤلف) ?[:：] ?(.+)$/i;
const ROLES =
  'words|lyrics|text|music|tune|composer|translation|translated|letra|m[uú]sica|paroles|musique|melodie|musik|слова|музика|작사|작곡|作?[词詞曲]|maneno|muziki|كلمات|ألحان|لحن';
/** The role is part of the credit: "Words: Thomas Ken". */
const ROLE = new RegExp(`^(?:${ROLES})(?: (?:and|&|y|e|et|und|і|та|na) (?:${ROLES}))?( ?[:：]| by ) ?(\\S.*)$`, 'i');
const COPYRIGHT =
  /^(?:©|\(c\) ?\d|copyright(?: ?[:©(]| by |.*\d{4})|public domain\.?$|all rights reserved|used by permission)/i;
const NAME_PART =
  /^(?:[^\p{Ll}]|(?:and|of|de|da|del|la|van|von|der|y|e|et|und|by|arr|alt|tr|c|trad|traditional|anon|anonymous|unknown)(?!\p{L}))/u;
const PRONOUN = /^(?:I|thee|thy|thine|you|your|him|his|my|our|which|whom)\b/i;

const isName = (text: string): boolean => !PRONOUN.test(text) && text.split(' ').every((part) => NAME_PART.test(part));

/** "CCLI Song # 22025" in any language, but not the church's own licence number. */
const CCLI_SONG = /^(?!.*li[cz]en)(?=.{0,30}\bCCLI\b)\D{4,50}(\d{1,10})$/i;

/** What a line says about the song, if it is a credit and not a part of the words. */
export function creditIn(text: string): Credits | undefined {
  if (COPYRIGHT.test(text)) return { copyright: text };
  const [, joint, name = ''] = ROLE.exec(text) ?? [];
  // "Music by the angels" is a lyric.
  if (joint && (/[:：]/.test(joint) || isName(name))) return { author: text };
  const title = TITLE.exec(text)?.[1];
  const author = AUTHOR.exec(text)?.[1];
  const ccli = CCLI_SONG.exec(text)?.[1];
  return title || author || ccli ? { title, author, ccli } : undefined;
}

/** Whether a line is a credit even with lyrics next to it: "Words: Thomas Ken" is, and "Words: they fail me" is not. */
export function isSurelyCredit(text: string): boolean {
  const credit = creditIn(text);
  if (!credit?.author) return credit !== undefined;
  // "Text: John 3:16" announces a reading.
  return !/\d:\d/.test(text) && isName(ROLE.exec(text)?.[2] ?? credit.author);
}

/** The name in a line such as "Verse 2", "[Chorus]" or "Refrain:", which says nothing but the name. */
export function labelIn(text: string): string | undefined {
  const mark = sectionMarkIn(text);
  return mark?.times === 1 && !mark.isRepeat ? mark.label : undefined;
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
