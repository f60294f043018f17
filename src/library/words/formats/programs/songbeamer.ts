import { labelIn } from '../../../../contract/words-text.ts';
import { gatherCredits } from '../../credits.ts';
import { firstTextOf, type Line, tidyLines } from '../../lines.ts';
import type { Verse, Words } from '../../words.ts';
import { type Section, versesInOrder } from './sections.ts';

const PROPERTY = /^#([\w()]+)=(.*)$/;
const TELLTALE = /^#(?:LangCount|Title|Editor|Version|VerseOrder)=/i;
const NEW_SLIDE = /^--[-A]?$/i;
/** SongBeamer's names for sections, beyond the usual ones. `$$M=` begins a name of the writer's own. */
const MARK =
  /^(?:\$\$M=(.+)|((?:Unbekannt|Unbenannt|Unknown|Zwischenspiel|Schluss|Teil|Part|Pre-\w+)(?: (?:\d+[a-z]?|[A-Z]))?))$/;
const STYLING = /<\/?(?:[biusch]|color|size|font|align|valign|linespacing|wordwrap|strike|su[bp])(?:[ =:][^<>]*)?>/gi;
const COMMENT = /^#C /;
const LANGUAGE_NUMBER = /^##(\d) ?/;

export function isSongBeamer(lines: readonly Line[]): boolean {
  const first = firstTextOf(lines);
  return PROPERTY.test(first) && lines.some(({ text }) => TELLTALE.test(text));
}

/** The languages take turns, line by line, unless a line gives the number of its own. */
function readSlide(lines: readonly string[], languages: number): Verse {
  const texts = ['', ''];
  let turn = 0;
  for (const line of lines.filter((text) => !COMMENT.test(text))) {
    const number = LANGUAGE_NUMBER.exec(line)?.[1];
    const language = number ? Number(number) - 1 : turn++ % languages;
    if (language in texts) texts[language] += `${line.replace(LANGUAGE_NUMBER, '').replace(STYLING, '')}\n`;
  }
  const [first, second] = texts.map(tidyLines);
  return first ? { text: first, translation: second || undefined } : { text: second ?? '' };
}

/** A `.sng` file: properties, then slides. Of its languages, the first is the text and the second its translation. */
export function readSongBeamer(lines: readonly Line[]): Words {
  const properties = new Map<string, string>();
  const slides: string[][] = [];
  for (const { text } of lines) {
    const [, name, value = ''] = (slides.length === 0 && PROPERTY.exec(text)) || [];
    if (name) properties.set(name.toLowerCase(), value.trim());
    else if (NEW_SLIDE.test(text)) slides.push([]);
    else if (slides.length > 0) slides.at(-1)?.push(text);
    else if (text && !text.startsWith('#')) slides.push([text]);
  }
  const languages = Math.max(1, Number.parseInt(properties.get('langcount') ?? '', 10) || 1);
  const order = properties.get('verseorder')?.split(',') ?? [];
  const sections: Section[] = [];
  for (const slide of slides) {
    const [first = ''] = slide;
    const [, own, known] = MARK.exec(first) ?? [];
    const name = own ?? known ?? (first && (labelIn(first) === first || order.includes(first)) ? first : undefined);
    // A slide with no name continues the section above it.
    if (name || sections.length === 0) sections.push({ name: name ?? '', slides: [] });
    const verse = readSlide(slide.slice(name ? 1 : 0), languages);
    if (verse.text) sections.at(-1)?.slides.push({ label: name, ...verse });
  }
  return {
    cues: [],
    verses: versesInOrder(sections, order),
    ...gatherCredits([
      { title: properties.get('title'), copyright: properties.get('(c)'), ccli: properties.get('ccli') },
      ...['author', 'melody', 'translation'].map((role) => ({ author: properties.get(role) })),
      { copyright: properties.get('natcopyright') },
    ]),
  };
}
