// What stands above and below the words of a typed song: credits, and notes to the band such as its key.

import { sectionMarkIn, sectionNamedBy } from '../../contract/section-marks.ts';
import { type Credits, creditIn, isSurelyCredit } from '../../contract/words-text.ts';
import { countIfOnlyChords, isChordRow } from './formats/chords.ts';
import { type Line, paragraphsOf } from './lines.ts';
import { checkCount, type Verse } from './words.ts';

export interface SongSheet {
  body: Line[];
  credits: Credits[];
  /** OnSong's "Flow": the sections in the order sung. */
  flow?: string;
}

const KEY =
  /^(?:(?:\w+ ?)?[Kk]ey|KEY|Tono|Tom|Tonalidad|Tonalité|Tonart|Тональність) ?[:-] ?(?:\[?[A-H][#b♯♭]?(?:m| ?m(?:aj|in)or)?(?![\p{L}’']| \p{Ll})|$)/u;
const MEASURE = /^(?:(?:tempo|bpm|capo) ?[:-]? ?\d|time(?: signature)? ?[:-] ?\d+\/\d)/i;
const FLOW = /^flow ?: ?(.+)$/i;
const FIELD = /^[\p{L}() #]{1,30}:/u;
/** Not "1 Peter 2:9". */
const FIRST_VERSE = /^1(?:[.)](?!\d)| \D+$)/;
/** A title has letters and no number in front, and does not end as a clause does. */
const NO_TITLE = /^\P{L}*$|^\d{1,2}[.) ]|[,;.!:，。！]$/u;
/** Capitals tell a name only in a line that has small letters too. A year does so in any script. */
const SMALL_LETTER_OR_YEAR = /\p{Ll}|\d{4}/u;
/** A title and an artist. */
const MAX_UNNAMED_LINES = 2;

const isBandNote = ({ text }: Line): boolean => KEY.test(text) || MEASURE.test(text);
const isCredit = ({ text }: Line): boolean => creditIn(text) !== undefined;
const isSure = (line: Line): boolean => isBandNote(line) || isSurelyCredit(line.text);
const isMusic = ({ text }: Line): boolean =>
  text.includes('[') || countIfOnlyChords(text) > 0 || isChordRow(text) || sectionMarkIn(text) !== undefined;
const isField = (line: Line): boolean =>
  FIELD.test(line.text) && !isMusic(line) && !sectionMarkIn(line.text.split(':', 1).join());

function countWhile(lines: readonly Line[], test: (line: Line) => boolean): number {
  const end = lines.findIndex((line) => !test(line));
  return end < 0 ? lines.length : end;
}

function opensSong(line: Line | undefined): boolean {
  const section = sectionNamedBy(sectionMarkIn(line?.text ?? '')?.label ?? '');
  return section?.kind === 'intro' || (section?.kind === 'verse' && ['', '1'].includes(section.number));
}

/** Whether a paragraph is a title, perhaps with an author, above a verse that is numbered 1. */
function headsNumberedVerses([title, author, ...rest]: readonly Line[], next: Line | undefined): boolean {
  if (!title || rest.length > 0 || NO_TITLE.test(title.text) || !FIRST_VERSE.test(next?.text ?? '')) return false;
  if (!author) return true;
  const { text } = author;
  return (
    text !== title.text && !/[,;!]$/.test(text) && SMALL_LETTER_OR_YEAR.test(text) && isSurelyCredit(`Artist: ${text}`)
  );
}

/** The title and the artist, where they head the song with nothing to say which they are. */
function unnamedHeading([first = [], second]: readonly Line[][], hasChords: boolean): Line[] {
  const count = countWhile(first, (line) => !isMusic(line) && !isField(line) && !isCredit(line) && !isBandNote(line));
  if (count > MAX_UNNAMED_LINES || !second) return [];
  const next = first[count] ?? second[0];
  // Two lines above the first verse may also be a refrain.
  const namesArtist = count < 2 || isSurelyCredit(`Artist: ${first[1]?.text}`);
  const isHeading =
    (next && isBandNote(next)) ||
    headsNumberedVerses(first, second[0]) ||
    (hasChords && ((namesArtist && opensSong(next)) || first.slice(count).some(isBandNote))) ||
    (count === 1 && first.length > 1 && first.slice(1).every(isSure));
  return isHeading ? first.slice(0, count) : [];
}

/** The lines at the top of a paragraph that are header. Fields of any name count only in a block that surely is one. */
function headerIn(paragraph: readonly Line[], hasChords: boolean): Line[] {
  if (paragraph.every((line) => isCredit(line) || isBandNote(line))) return [...paragraph];
  const fields = paragraph.slice(
    0,
    countWhile(paragraph, (line) => isSure(line) || isField(line)),
  );
  const isWhole = fields.length === paragraph.length;
  if (hasChords && isWhole && fields.some(isSure)) return fields;
  // "Leader: Let us pray" may follow the last line that is sure.
  const lastNote = fields.findLastIndex(isBandNote);
  return fields.filter((line, index) => isSure(line) || index < lastNote || (lastNote >= 0 && FLOW.test(line.text)));
}

/** The credits in a paragraph after the header. Among lyrics, they count only at the very end. */
function creditsBelow(paragraph: readonly Line[], isLast: boolean): Line[] {
  if (paragraph.every(isLast ? isCredit : ({ text }) => isSurelyCredit(text))) return [...paragraph];
  if (!isLast) return [];
  const lastLyric = paragraph.findLastIndex(({ text }) => !isSurelyCredit(text));
  return paragraph.filter(({ text }, index) => index > lastLyric || text.startsWith('©'));
}

/** Parts a song from its header and credits. `isMarkup` is true of lines that are neither, nor words. */
export function splitSheet(
  lines: readonly Line[],
  hasChords: boolean,
  isMarkup: (line: Line) => boolean = () => false,
): SongSheet {
  const paragraphs = paragraphsOf(lines)
    .map((paragraph) => paragraph.filter((line) => !isMarkup(line)))
    .filter((paragraph) => paragraph.length > 0);
  const isNamed = lines.some((line) => isMarkup(line) || creditIn(line.text)?.title);
  const heading = isNamed ? [] : unnamedHeading(paragraphs, hasChords);
  const taken = new Set(heading);
  const credits: Credits[] = [{ title: heading[0]?.text, author: heading[1]?.text.replace(/^by /i, '') }];
  let flow: string | undefined;
  let inHeader = true;
  const lastSung = paragraphs.findLastIndex((paragraph) => !paragraph.every(isCredit));
  for (const [index, whole] of paragraphs.entries()) {
    const paragraph = whole.filter((line) => !taken.has(line));
    const header: Line[] = inHeader ? headerIn(paragraph, hasChords) : [];
    inHeader &&= header.length === paragraph.length;
    // In the middle of a liturgy, "Music: Organ Voluntary" is part of it. The first paragraph may be a title.
    const isAmidWords = index > 1 && index < lastSung && !paragraph.some(({ text }) => creditIn(text)?.copyright);
    const footer = isAmidWords ? [] : creditsBelow(paragraph, index === paragraphs.length - 1);
    for (const line of new Set([...header, ...footer])) {
      taken.add(line);
      credits.push(creditIn(line.text) ?? {});
      flow ??= FLOW.exec(line.text)?.[1];
    }
  }
  return { body: lines.filter((line) => !taken.has(line)), credits, flow };
}

/** "Pre-chorus 2" is "pc2". */
const initialsOf = (label: string): string => (label.toLowerCase().match(/\d+|(?<!\p{L})\p{L}/gu) ?? []).join('');

/** The different sections under each name. "v" stands for all verses, whether they have numbers or not. */
function sectionsByInitials(sections: readonly Verse[][]): Map<string, Verse[][]> {
  const named = new Map<string, Verse[][]>();
  const seen = new Set<string>();
  for (const section of sections) {
    const initials = initialsOf(section[0]?.label ?? '');
    const key = `${initials} ${section[0]?.text}`;
    if (seen.has(key)) continue;
    seen.add(key);
    for (const name of /^v\d+$/.test(initials) ? [initials, 'v'] : [initials]) {
      if (!named.has(name)) named.set(name, []);
      named.get(name)?.push(section);
    }
  }
  return named;
}

/**
 * Arranges verses by a flow such as "V1 C V2 C" or "Verse 1, Chorus". A stanza with no label stays with the one above,
 * and sections that the flow leaves out come last.
 */
export function inFlowOrder(verses: Verse[], flow: string | undefined): Verse[] {
  if (!flow || !verses[0]?.label) return verses;
  const sections: Verse[][] = [];
  for (const verse of verses) {
    if (verse.label) sections.push([]);
    sections.at(-1)?.push(verse);
  }
  const named = sectionsByInitials(sections);
  const steps = flow.includes(',') ? flow.split(',').map(initialsOf) : flow.toLowerCase().split(' ');
  const sung: Verse[] = [];
  const turns = new Map<string, number>();
  for (const step of steps) {
    // Sections that share a name take turns, and "V2" is the second of verses that have no numbers.
    const turn = turns.get(step) ?? 0;
    turns.set(step, turn + 1);
    const choices = named.get(step) ?? named.get(`${step}1`);
    const [, name = '', number] = /^(\D+)(\d+)$/.exec(step) ?? [];
    const section = choices ? choices[turn % choices.length] : named.get(name)?.[Number(number) - 1];
    const isOtherNumber = !choices && /\d/.test(section?.[0]?.label ?? '');
    if (section && !isOtherNumber) checkCount(sung.push(...section));
  }
  const texts = new Set(sung.map(({ text }) => text));
  return [...sung, ...verses.filter(({ text }) => !texts.has(text))].map((verse) => ({ ...verse }));
}
