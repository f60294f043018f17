import { sectionMarkIn } from '../../../contract/section-marks.ts';
import { tidyLine } from '../lines.ts';

const NOTE = '[A-H][#b♯♭]?';
const QUALITY = '(?:maj|Maj|min?|dim|aug|sus|add|no\\d|/\\d|[mM\\d#b♯♭+°øΔ()-]){0,12}';
const chordOn = (note: string): RegExp => new RegExp(`^\\(?(?:${note})${QUALITY}(?:/(?:${note}))?\\)?$`);
const CHORD = chordOn(NOTE);
/** The note names of Spanish, Portuguese and French. */
const SOLFA_NOTE = '(?:D[oOó]|R[eEé]|M[iI]|F[aAá]|Sol|SOL|L[aAá]|S[iI])[#b♯♭]?';
const SOLFA_CHORD = chordOn(SOLFA_NOTE);
/** Small letters are for minor keys: "lam", or "la" beside "DO". */
const SMALL_SOLFA_CHORD = /^(?:do|re|mi|fa|sol|la|si)[#b]?(m?)\d?$/;
/** Syllables that are sung on any sheet. */
const SUNG_SYLLABLES = /^(?:fa )?(\p{L}+)(?: \1)+$/iu;
/** Note names that may well be a line of words: "Mi Sol", "Do Re Mi". */
const SOLFA_WORDS = /^(?:do re mi(?: \p{L}+)*|(?:(?:la|mim?|sim?|sol|dom)(?: |$))+)$/iu;
const REMARK = / \([^()]{1,40}\)$/;
/** Between brackets there are also German sharps. */
const BRACKETED_CHORD = chordOn(`${NOTE}|[ACDFG]is|${SOLFA_NOTE}`);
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

/** The parts of a line, without bar lines, or a remark such as "(softly)" after several of them. */
function partsOf(text: string): string[] {
  const split = (row: string): string[] => row.split(/[ |]/).filter((part) => part && !BAR_MARK.test(part));
  const beforeRemark = split(text.replace(REMARK, ''));
  return beforeRemark.length > 1 ? beforeRemark : split(text);
}

/** How many chords a line has, if it has nothing else but bar lines and a remark; otherwise 0. */
export function countIfOnlyChords(text: string): number {
  const parts = partsOf(text);
  return parts.every(isChord) ? parts.length : 0;
}

function countIfOnlySolfa(text: string): number {
  const parts = partsOf(text);
  const hasCapitals = parts.some((part) => /^[A-Z]{2}/.test(part));
  const isSolfa = (part: string): boolean => {
    const small = SMALL_SOLFA_CHORD.exec(part);
    return small ? hasCapitals || small[1] === 'm' : SOLFA_CHORD.test(part);
  };
  return parts.every(isSolfa) && !SUNG_SYLLABLES.test(parts.join(' ')) ? parts.length : 0;
}

const isLetterRow = (text: string): boolean => countIfOnlyChords(text) > 1 && !SUNG_ROW.test(partsOf(text).join(' '));
const isSolfaRow = (text: string): boolean => countIfOnlySolfa(text) > 1 && !SOLFA_WORDS.test(partsOf(text).join(' '));

/** Whether a line shows that a song has its chords above its words. "Amin Amin" and "La La La" do not. */
export function isChordRow(text: string): boolean {
  return isLetterRow(text) || isSolfaRow(text);
}

/** A test for the rows of chords among `lines`. One "A" or "Mi" is a word, unless other lines have chords of its sort. */
export function chordRowsIn(lines: readonly string[]): (text: string) => boolean {
  const hasLetters = lines.some(isLetterRow);
  const hasSolfa = lines.some(isSolfaRow);
  return (text) =>
    (hasLetters && countIfOnlyChords(text) > 0 && !/^(?:Amin ?)+$/.test(partsOf(text).join(' '))) ||
    (hasSolfa && countIfOnlySolfa(text) > 0);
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
    let areAllInitials = true;
    let hasWords = this.#hasSpeakers;
    for (const line of lines) {
      let initials = 0;
      for (const { 0: whole, 1: inside = '', index } of line.matchAll(BRACKETS)) {
        const standsApart = /^ ?$/.test(line.charAt(index - 1)) && /^:? [^[]/.test(line.slice(index + whole.length));
        if (this.#isSpeaker(inside, index)) continue;
        if (BRACKETED_CHORD.test(inside)) areAllInitials &&= index === 0 && inside.length === 1;
        // A line has one speaker at most.
        if (/^[A-G]$/.test(inside)) isCertain ||= ++initials > 1;
        if (!BRACKETED_CHORD.test(inside)) hasWords ||= !isPlayed(inside) && !sectionMarkIn(inside);
        else if (ALSO_A_WORD.test(inside) && (standsApart || inside.length > 2)) doubtful.add(inside);
        else isCertain = true;
      }
    }
    // Two initials may be two speakers. So may more, if they only begin lines and nothing is labelled as in a song.
    const isSong = doubtful.size >= 3 && (!areAllInitials || lines.some((line) => sectionMarkIn(line)));
    this.areFound = isCertain || (!hasWords && (areExpected || isSong));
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
