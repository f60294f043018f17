import type { Credits } from '../../../contract/words-text.ts';
import { labelIn } from '../../../contract/words-text.ts';
import { gatherCredits } from '../credits.ts';
import { brokenLine, type Line, tidyLine } from '../lines.ts';
import { VerseList } from '../verses.ts';
import type { Words } from '../words.ts';
import { countIfOnlyChords, isChord } from './chords.ts';
import { splitFooter } from './songselect.ts';

const DIRECTIVE = /^\{ ?(?:meta[: ]+)?([\w-]+)(?:[: ]+([^: ].*)?)?\}$/i;
const TELLTALE = /^\{ ?(?:title|t|subtitle|st|artist|author|key|comment|c|so[cvb]|start_of_\w+) ?[:} ]/i;
const BRACKETS = /\[[^[\]]*\]/g;
/** Chord sheets stretch a word to fit its chords: "A - [G]mazing". */
const STRETCH = / - ?(?=\[)|(?<=\]) ?- (?=\p{Ll})/gu;

const CREDITS = new Map<string, keyof Credits>([
  ['title', 'title'],
  ['t', 'title'],
  ['author', 'author'],
  ['lyricist', 'author'],
  ['composer', 'author'],
  ['artist', 'author'],
  ['copyright', 'copyright'],
  ['footer', 'copyright'],
  ['ccli', 'ccli'],
]);
const SECTION_START = /^(?:start_of_|so[cvbtg]$)/;
const SECTION_END = /^(?:end_of_|eo[cvbtg]$)/;
const NOT_SUNG = /^(?:so[tg]|start_of_(?:tab|grid|abc|ly|svg))$/;
const CHORUS_START = /^(?:soc|start_of_chorus)$/;
const COMMENT = /^(?:c|ci|cb|comment(?:_\w+)?)$/;

export function isChordPro(lines: readonly Line[]): boolean {
  const hasChord = (text: string): boolean => (text.match(BRACKETS) ?? []).some((part) => isChord(part.slice(1, -1)));
  return lines.some(({ text }) => TELLTALE.test(text) || hasChord(text));
}

function lyricIn(line: Line): string {
  const text = tidyLine(line.text.replace(STRETCH, '').replace(BRACKETS, ''));
  if (text.includes('[')) throw brokenLine(line, 'has a chord with no closing "]".');
  return /^[|:/. -]*$/.test(text) || countIfOnlyChords(text) > 1 ? '' : text;
}

function directiveIn(line: Line): { name: string; value: string } {
  const [, name, value = ''] = DIRECTIVE.exec(line.text) ?? [];
  if (!name) throw brokenLine(line, 'is not a complete directive. Write it like {title: Abide with Me}.');
  return { name: name.toLowerCase(), value: (/^label="([^"]*)"/.exec(value)?.[1] ?? value).trim() };
}

/** Keeps what is sung, and leaves out chords, tablature and notes to the band. */
export function readChordPro(lines: readonly Line[]): Words {
  const { body, credits: footer } = splitFooter(lines);
  const credits: Credits[] = [];
  const verses = new VerseList();
  let subtitle: string | undefined;
  let chorus = 'Chorus';
  let unsung: Line | undefined;
  for (const line of body) {
    if (unsung) {
      if (SECTION_END.test(DIRECTIVE.exec(line.text)?.[1]?.toLowerCase() ?? '')) unsung = undefined;
    } else if (line.text.startsWith('{')) {
      const { name, value } = directiveIn(line);
      const field = CREDITS.get(name);
      if (field) credits.push({ [field]: value });
      else if (name === 'subtitle' || name === 'st') subtitle ??= value;
      else if (name === 'new_song' || name === 'ns')
        throw brokenLine(line, 'begins another song. Send one song a file.');
      else if (NOT_SUNG.test(name)) unsung = line;
      else if (CHORUS_START.test(name)) {
        chorus = value || 'Chorus';
        verses.begin(chorus);
      } else if (name === 'chorus') verses.repeat(chorus);
      else if (SECTION_START.test(name)) verses.begin(value || undefined);
      else if (SECTION_END.test(name)) verses.end();
      else if (COMMENT.test(name) && labelIn(value)) verses.label(labelIn(value));
    } else if (labelIn(line.text)) {
      verses.label(labelIn(line.text));
    } else if (!line.text.startsWith('#')) {
      const lyric = lyricIn(line);
      // A line of chords alone does not end the verse.
      if (lyric || !line.text) verses.add(lyric);
    }
  }
  if (unsung) throw brokenLine(unsung, 'begins a section that never ends. Add its end, such as {end_of_tab}.');
  const found = gatherCredits([...credits, ...footer]);
  // Before ChordPro had directives for authors, the subtitle was the place for them.
  return { cues: [], verses: verses.finish(), ...found, author: found.author ?? subtitle };
}
