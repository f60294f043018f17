import { sectionMarkIn } from '../../../contract/section-marks.ts';
import { tidyLine } from '../lines.ts';

const NOTE = '[A-H][#b♯♭]?';
const QUALITY = '(?:maj|Maj|min?|dim|aug|sus|add|no\\d|/\\d|[mM\\d#b♯♭+°øΔ()-]){0,12}';
const chordOn = (note: string): RegExp => new RegExp(`^\\(?(?:${note})${QUALITY}(?:/(?:${note}))?\\)?$`);
const CHORD = chordOn(NOTE);
/** Between brackets there are also German sharps, and the note names of Spanish, Portuguese and French. */
const BRACKETED_CHORD = chordOn(`${NOTE}|[ACDFG]is|(?:D[oOó]|R[eEé]|M[iI]|F[aAá]|Sol|SOL|L[aAá]|S[iI])[#b♯♭]?`);
/** Chords only among other chords: small letters for minor keys, numbers for degrees, and ChordPro's "*" remarks. */
const DOUBTFUL_CHORD =
  /^(?:(?:[a-h][#b]?|[cdfg]is)m?\d*|[#b]?[1-7]m?(?:\/[1-7])?|[A-H]\S*[\d/#]\S*|\*.*|[AE]s|Des|Ges|)$/;
const BAR_MARK = /^(?:[|:/.%-]+|\(?(?:x\d|\dx)\)?|N\.?C\.?)$/;
/** Chords that are also words, or initials of speakers: "[Am] I my brother's keeper?", "[C] And also with you". */
const ALSO_A_WORD = /^(?:[A-H]|A[bm]|[AE]min?|Em|Dis|(?:D[oó]|R[eé]|Mi|F[aá]|Sol|L[aá]|Si)m?)$/;
const SUNG_ROW = /^(?:(?:A|E|Am|Amin) ?)+$/;
const BRACKETS = /\[([^[\]]*)\]/g;
const LEADING_INITIAL = /^\[\p{Lu}\]/u;
/** Stands where a chord was. Unicode keeps this code point for a program's own use. */
const GAP = '\ufdd1';
/** Chord sheets stretch a word to fit its chords: "A - [G]mazing". */
const STRETCH = / - ?(?=\ufdd1)|(?<=\ufdd1) ?- (?=\p{Ll})/gu;

export function isChord(text: string): boolean {
  return CHORD.test(text);
}

/** How many chords a line has, if it has nothing else but bar lines; otherwise 0. */
export function countIfOnlyChords(text: string): number {
  const parts = text.split(/[ |]/).filter((part) => part && !BAR_MARK.test(part));
  return parts.every(isChord) ? parts.length : 0;
}

/** Whether a line shows that a song has its chords above its words. "Amin Amin" does not. */
export function isChordRow(text: string): boolean {
  return countIfOnlyChords(text) > 1 && !SUNG_ROW.test(text);
}

/** Whether a line of a song with rows of chords is one of them. */
export function isRowOnChordSheet(text: string): boolean {
  return countIfOnlyChords(text) > 0 && !/^(?:Amin ?)+$/.test(text);
}

const isPlayed = (inside: string): boolean =>
  inside.startsWith('*') ||
  inside.split(/[ |]/).every((part) => BRACKETED_CHORD.test(part) || DOUBTFUL_CHORD.test(part) || BAR_MARK.test(part));

/** Tells chords from words between square brackets, by how the whole text uses them. */
export class BracketedChords {
  readonly areFound: boolean;
  /** Some line begins like "[L]", which is no chord. So "[C]" in that place is a speaker too. */
  readonly #hasSpeakers: boolean;

  /** `areExpected` is for a text that is known by other signs to be a chord sheet. */
  constructor(lines: readonly string[], areExpected = false) {
    this.#hasSpeakers = lines.some((line) => LEADING_INITIAL.test(line) && !isChord(line.charAt(1)));
    const doubtful = new Set<string>();
    let isCertain = false;
    let hasWords = this.#hasSpeakers;
    for (const line of lines) {
      let initials = 0;
      for (const { 0: whole, 1: inside = '', index } of line.matchAll(BRACKETS)) {
        const standsApart = /^ ?$/.test(line.charAt(index - 1)) && /^:? [^[]/.test(line.slice(index + whole.length));
        if (this.#isSpeaker(inside, index)) continue;
        // A line has one speaker at most.
        if (/^[A-G]$/.test(inside)) isCertain ||= ++initials > 1;
        if (!BRACKETED_CHORD.test(inside)) hasWords ||= !isPlayed(inside) && !sectionMarkIn(inside);
        else if (ALSO_A_WORD.test(inside) && (standsApart || inside.length > 2)) doubtful.add(inside);
        else isCertain = true;
      }
    }
    // Two initials may be two speakers. A song has three chords.
    this.areFound = isCertain || (!hasWords && (areExpected || doubtful.size >= 3));
  }

  /** The line without its chords. Bracketed words stay, with their brackets. */
  removeFrom(line: string): string {
    if (!this.areFound) return line;
    const marked = line.replace(BRACKETS, (whole, inside: string, index: number) =>
      isPlayed(inside) && !this.#isSpeaker(inside, index) ? GAP : whole,
    );
    return tidyLine(marked.replace(STRETCH, '').replaceAll(GAP, ''));
  }

  #isSpeaker(inside: string, index: number): boolean {
    return this.#hasSpeakers && index === 0 && inside.length === 1;
  }
}
