import { sectionMarkIn } from '../../../contract/section-marks.ts';
import type { Credits } from '../../../contract/words-text.ts';
import { gatherCredits } from '../credits.ts';
import { brokenLine, type Line } from '../lines.ts';
import { inFlowOrder, splitSheet } from '../song-sheet.ts';
import { VerseList } from '../verses.ts';
import type { Words } from '../words.ts';
import { BracketedChords, isChord, isChordRow } from './chords.ts';
import { splitFooter } from './songselect.ts';

const DIRECTIVE = /^\{ ?(?:meta[: ]+)?([\w-]+)(?:[: ]+([^: ].*)?)?\}$/i;
const TELLTALE = /^\{ ?(?:title|t|subtitle|st|artist|author|key|comment|c|so[cvb]|start_of_\w+) ?[:} ]/i;
const UNCLOSED_BRACKET = /\[([^[\] ]{1,20})(?: [^[\]]*)?(?:\[|$)/;
/** In OnSong, a few words and a colon at the top of a stanza are its label, whatever they say. */
const ANY_LABEL = /^((?:[\p{L}\d-]+ ){0,2}[\p{L}\d-]+):$/u;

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

const isMarkup = ({ text }: Line): boolean => text.startsWith('{') || text.startsWith('#');
const hasDirectives = (lines: readonly Line[]): boolean => lines.some(({ text }) => TELLTALE.test(text));
const textsOf = (lines: readonly Line[]): string[] => lines.map(({ text }) => text);

/** OnSong's files count too: they have the same chords, under a header of "Name: value" lines. */
export function isChordPro(lines: readonly Line[]): boolean {
  return hasDirectives(lines) || new BracketedChords(textsOf(lines)).areFound;
}

function lyricIn(text: string, chords: BracketedChords): string {
  const lyric = chords.removeFrom(text);
  // What is left of a row of chords: bar lines, and perhaps a count.
  const isRemainder = /^[|:/. -]*$/.test(lyric) || (lyric !== text && /^[|:/. -]*\(?(?:x ?\d|\d ?x)\)?$/i.test(lyric));
  return isRemainder || isChordRow(lyric) ? '' : lyric;
}

function directiveIn(line: Line): { name: string; value: string } {
  const [, name, value = ''] = DIRECTIVE.exec(line.text) ?? [];
  if (!name) throw brokenLine(line, 'is not a complete directive. Write it like {title: Abide with Me}.');
  return { name: name.toLowerCase(), value: (/^label="([^"]*)"/.exec(value)?.[1] ?? value).trim() };
}

/** Keeps what is sung, and leaves out chords, tablature and notes to the band. */
export function readChordPro(lines: readonly Line[]): Words {
  const { body: sheet, credits: footer } = splitFooter(lines);
  const { body, credits: typed, flow } = splitSheet(sheet, true, isMarkup);
  const isOnSong = !hasDirectives(lines);
  const chords = new BracketedChords(textsOf(lines), !isOnSong);
  const credits: Credits[] = [];
  const verses = new VerseList();
  let subtitle: string | undefined;
  let chorus = 'Chorus';
  let unsung: Line | undefined;
  for (const [index, line] of body.entries()) {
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
      else if (COMMENT.test(name)) verses.mark(value);
    } else if (!isMarkup(line)) {
      if (isChord(UNCLOSED_BRACKET.exec(line.text)?.[1] ?? ''))
        throw brokenLine(line, 'has a chord with no closing "]".');
      const headsStanza = !body[index - 1]?.text && body[index + 1]?.text;
      const label = isOnSong && headsStanza && !sectionMarkIn(line.text) && ANY_LABEL.exec(line.text)?.[1];
      if (label) verses.label(label);
      else verses.addTyped(line.text, (text) => lyricIn(text, chords));
    }
  }
  if (unsung) throw brokenLine(unsung, 'begins a section that never ends. Add its end, such as {end_of_tab}.');
  const found = gatherCredits([...credits, ...typed, ...footer]);
  // Before ChordPro had directives for authors, the subtitle was the place for them.
  return { cues: [], verses: inFlowOrder(verses.finish(), flow), ...found, author: found.author ?? subtitle };
}
