import { gatherCredits } from '../../credits.ts';
import { brokenLine, type Line, tidyLines } from '../../lines.ts';
import type { Words } from '../../words.ts';

const SONG_NUMBER = /^\[S A?(\d+)\]$/i;
const FIELD = /^(\w+) ?=(.*)$/;
/** A section filed as "Misc" gives its real name in its first line: "(BRIDGE)". */
const OWN_NAME = /^\(([^()\n]+)\)\n/;

export function isSongSelectUsr(lines: readonly Line[]): boolean {
  const has = (pattern: RegExp): boolean => lines.some(({ text }) => pattern.test(text));
  return has(/^Type ?= ?SongSelect Import File/i) || (has(SONG_NUMBER) && has(/^Words ?=/i));
}

/** SongSelect's `.usr` or `.bin` download. In its fields, `/t` divides sections and `/n` lines. */
export function readSongSelectUsr(lines: readonly Line[]): Words {
  const [song, another] = lines.filter(({ text }) => SONG_NUMBER.test(text));
  if (another) throw brokenLine(another, 'begins another song. Send one song a file.');
  const fields = new Map<string, string>();
  let name = '';
  for (const { text } of lines) {
    const [, key, value = ''] = FIELD.exec(text) ?? [];
    name = key?.toLowerCase() ?? name;
    if (key) fields.set(name, value);
    // An editor may have broken the one long line of words.
    else if (name === 'words') fields.set(name, `${fields.get(name)}\n${text}`);
  }
  const list = (field: string, divider: string | RegExp): string[] =>
    (fields.get(field) ?? '').split(divider).map((part) => tidyLines(part.replaceAll('/n', '\n')));
  const labels = list('fields', '/t');
  const verses = list('words', '/t').map((text, index) => {
    const own = /^(?:Misc|Andere)/i.test(labels[index] ?? '') ? OWN_NAME.exec(text) : null;
    return { label: own?.[1] ?? (labels[index] || undefined), text: text.slice(own?.[0].length) };
  });
  return {
    cues: [],
    verses: verses.filter(({ text }) => text),
    ...gatherCredits([
      { title: fields.get('title')?.trim(), ccli: SONG_NUMBER.exec(song?.text ?? '')?.[1] },
      ...list('author', /\||\/t/).map((author) => ({ author })),
      ...list('copyright', '|').map((copyright) => ({ copyright })),
    ]),
  };
}
