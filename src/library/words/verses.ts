import { type SectionMark, sectionMarkIn, sectionNamedBy } from '../../contract/section-marks.ts';
import { checkCount, type Verse } from './words.ts';

/** A label that has no words yet. What follows shows whether it heads them, or calls for a section again. */
interface WaitingMark extends SectionMark {
  /** The line to show if it turns out to do neither. */
  fallback?: string;
  /** The verse that it stands directly under. */
  under?: Verse;
  /** Whether it is one word, not in square brackets, on a line of its own. Hymnals call for the refrain so. */
  isBare?: boolean;
  beginsSection?: boolean;
  hasChords?: boolean;
  hasEmptyLine?: boolean;
}

/** "Chorus: Stay with us", "[Chorus] Stay with us" */
const LEADING_MARK = /^([^:：]{1,30}[:：]|[[(（【][^[(（【]{1,30}?[\])）】]) ?(\D.*)$/;
/** Hymnals end a verse's last line with "[Refrain]". */
const TRAILING_MARK = /^(.*\S) ?([[(（【][^[(（【]{1,30}[\])）】])$/;
/** Or with the bare word, after the end of a sentence. */
const CALL_AFTER_SENTENCE = /(?<=[.!?;。！？]["”’»]?) ?((?!\p{Ll})\p{L}[^.!?;。！？]{1,30}\.?)$/u;
/** "Stay with us…" */
const OPENING_WORDS = /^(.{3,80}?),? ?(?:…|\.{3}|etc\.?)$/;
const VERSE_NUMBER = /^(\d{1,2})(?:([.)])(?!\d)| )/;
/** "Ref: John 3:16" is no refrain. */
const CHAPTER_AND_VERSE = /\d:\d/;
const LOWER_CASE_WORDS = /^[\p{Ll} ]+$/u;
/** How much of a section is compared with a line, so that a long one is not read again for every label. */
const COMPARED_CHARACTERS = 400;

const kindOf = (label: string): string => sectionNamedBy(label)?.kind ?? label.toLowerCase();
const keyOf = (label: string): string => `${kindOf(label)} ${sectionNamedBy(label)?.number ?? ''}`;
const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
const isInstrumental = (label: string): boolean => ['intro', 'interlude'].includes(kindOf(label));
const plainMark = (label: string): SectionMark => ({ label, times: 1, isRepeat: false });

/** A call such as "Chorus (softly)" labels its repeat, so that the remark is seen. */
const withRemark = (stanzas: readonly Verse[], label: string): Verse[] =>
  stanzas.map((verse) => (verse.label && label.endsWith(')') ? { ...verse, label } : verse));

/** Whether a line begins `verse` with small changes: more than half of its words are in that verse's first line. */
function reopens({ text }: Verse, line: string): boolean {
  // Chinese has no spaces, so each character counts as a word.
  const split = (part: string): string[] => part.toLowerCase().match(/\p{sc=Han}|[\p{L}\p{N}]+/gu) ?? [];
  const known = new Set(split(text.slice(0, COMPARED_CHARACTERS).split('\n', 1).join()));
  const words = split(line);
  return words.filter((word) => known.has(word)).length > words.length / 2;
}

/** Gathers lines into verses, and writes out the repeats. */
export class VerseList {
  readonly #verses: Verse[] = [];
  readonly #sections = new Map<string, Verse[]>();
  /** The stanzas of the section that is being held open, if any. */
  #held: Verse[] | undefined;
  #open: Verse | undefined;
  #waiting: WaitingMark | undefined;
  /** The number with which a verse last began. */
  #number = 0;
  /** How many lines the open verse has, if it began with a number; otherwise 0. */
  #numberedLines = 0;
  /** Whether the latest stanza, other than a chorus, had no label. */
  #lacksLabels = false;
  /** The end of the latest line, if it calls for the chorus should the verse end there. Otherwise it is sung. */
  #closingCall: { mark: SectionMark; length: number } | undefined;
  /** The section that is being read, if its label says to sing it more than once. */
  #counted: { stanzas: Verse[]; times: number } | undefined;

  /** Names the verse that the next line begins. A label that gets no words means "sing that one again". */
  label(label: string | undefined): void {
    this.#wait(label === undefined ? undefined : plainMark(label));
  }

  /** Takes a line if it is nothing but a label or a repeat mark, and says whether it was. */
  mark(text: string): boolean {
    const mark = sectionMarkIn(text);
    if (!mark) return false;
    // In the middle of a verse, "to the bridge" is sung.
    const isUnknown = !this.#stanzasOf(mark.label) && !['verse', 'chorus'].includes(kindOf(mark.label));
    if (this.#open && isUnknown && LOWER_CASE_WORDS.test(text)) return false;
    // A word alone, such as the German "Tag", may be a lyric. And a call for a chorus that we cannot find still tells
    // the listener what to sing.
    const mayBeWord = text === mark.label && !isInstrumental(text) && !sectionNamedBy(text)?.number;
    const isWorthShowing = mayBeWord || mark.isRepeat || kindOf(mark.label) === 'chorus';
    // A label just inside a section is that section's own.
    if (this.#waiting?.beginsSection) this.#waiting = undefined;
    const isBare = !mark.label.includes(' ') && !text.startsWith('[');
    this.#wait({ ...mark, isBare, fallback: isWorthShowing ? text : undefined, under: this.#open });
    return true;
  }

  /** Begins a section that lasts across empty lines, until `end`. */
  begin(label: string | undefined): void {
    const above = this.#waiting;
    const isOwn = above && (label ? kindOf(label) === kindOf(above.label) : !this.#stanzasOf(above.label));
    if (isOwn) this.#waiting = undefined;
    this.end();
    const named = label ? (sectionMarkIn(label) ?? plainMark(label)) : undefined;
    const mark = isOwn && !above.isRepeat && !sectionNamedBy(label ?? '')?.number ? above : named;
    this.#waiting = mark && { ...plainMark(mark.label), times: mark.times, beginsSection: true };
    this.#held = [];
  }

  end(): void {
    this.#held = undefined;
    this.#wait(undefined);
  }

  /** Notes a row of chords, which neither begins a verse nor ends one. */
  skipChords(): void {
    if (this.#waiting) this.#waiting.hasChords = true;
  }

  /** Adds a line as a person typed it: a mark, words, or both. `wordsIn` takes out what is not sung. */
  addTyped(text: string, wordsIn: (text: string) => string = (words) => words): void {
    if (this.mark(text)) return;
    const [, leading = '', rest = ''] = LEADING_MARK.exec(text) ?? [];
    const isLabelled = !CHAPTER_AND_VERSE.test(rest) && this.mark(leading);
    if (isLabelled && this.#waiting) this.#waiting.isBare = false;
    const line = isLabelled ? rest.trim() : text;
    const [, before = '', trailing = ''] = TRAILING_MARK.exec(line) ?? [];
    const called = sectionMarkIn(trailing);
    const endsInRepeat = called !== undefined && this.#stanzasOf(called.label) !== undefined;
    const words = wordsIn(endsInRepeat ? before : line);
    if (this.#beginsNextVerse(words)) this.#closeVerse();
    if (words || !text) this.add(words);
    else this.skipChords();
    if (endsInRepeat) this.#wait({ ...called, isRepeat: true });
    else if (words) this.#noteClosingCall(words);
  }

  /** Adds a line of words. An empty one ends the verse. */
  add(text: string): void {
    if (!text) {
      if (this.#waiting?.hasChords && kindOf(this.#waiting.label) !== 'verse') this.#settle();
      if (this.#waiting) this.#waiting.hasEmptyLine = true;
      this.#closeVerse();
    } else if (this.#open) {
      this.#open.text += `\n${text}`;
      this.#closingCall = undefined;
      if (this.#numberedLines > 0) this.#numberedLines++;
    } else if (this.#abbreviatesSection(text)) {
      this.#settle();
    } else {
      if (this.#waiting && !this.#heads(this.#waiting, text)) this.#settle();
      this.#openVerse(text);
    }
  }

  /** Adds the latest verse of that name once more, with the stanzas that belong to it. */
  repeat(label: string): void {
    if (this.#waiting && kindOf(this.#waiting.label) === kindOf(label) && !this.#waiting.hasEmptyLine) {
      this.#waiting.label = label;
    } else {
      this.label(label);
    }
    this.#settle();
  }

  finish(): Verse[] {
    this.end();
    return this.#verses;
  }

  #wait(mark: WaitingMark | undefined): void {
    this.#closeVerse();
    this.#settle();
    this.#waiting = mark;
  }

  /** Whether a line's number parts it from the stanza above, with no empty line between them. */
  #beginsNextVerse(text: string): boolean {
    const [, number, stop] = VERSE_NUMBER.exec(text) ?? [];
    if (!number || !this.#open || this.#held) return false;
    const isNext = Number(number) === this.#number + 1;
    const { label } = this.#open;
    if (label) return ['chorus', 'bridge'].includes(kindOf(label)) && (isNext || stop !== undefined);
    // Single numbered lines are a list, and numbers with no stop are those of a reading.
    return isNext && stop !== undefined && this.#numberedLines > 1;
  }

  #noteClosingCall(line: string): void {
    const [whole = '', call = ''] = CALL_AFTER_SENTENCE.exec(line) ?? [];
    const mark = sectionMarkIn(call);
    if (!mark || !this.#open || kindOf(mark.label) !== 'chorus') return;
    const chorus = this.#stanzasOf(mark.label);
    if (chorus && chorus.at(-1) !== this.#open) this.#closingCall = { mark, length: whole.length };
  }

  /** "Chorus" and "Chorus 1" stand for each other in a song that has only one of them. */
  #stanzasOf(label: string): Verse[] | undefined {
    const key = keyOf(label);
    return this.#sections.get(key) ?? this.#sections.get(key.endsWith(' ') ? `${key}1` : key.replace(/ 1$/, ' '));
  }

  /** Whether `text` is the first line under this mark, and not of the verse that comes after a repeat. */
  #heads(mark: WaitingMark, text: string): boolean {
    const [first] = this.#stanzasOf(mark.label) ?? [];
    const opening = first?.text.slice(0, COMPARED_CHARACTERS).split('\n', 1).join();
    const isWrittenOut = opening !== undefined && lettersOf(opening) === lettersOf(text);
    if (isWrittenOut) return true;
    if (mark.isRepeat) return false;
    if (first && kindOf(mark.label) === 'chorus') {
      if (VERSE_NUMBER.test(text)) return false;
      // Where verses go without labels, new words are the next verse, and not a new refrain.
      if (mark.isBare && this.#lacksLabels && !reopens(first, text)) return false;
    }
    if (!mark.hasEmptyLine || mark.beginsSection || kindOf(mark.label) === 'verse') return true;
    return !first && !(mark.under && mark.fallback);
  }

  #abbreviatesSection(text: string): boolean {
    const opening = lettersOf(OPENING_WORDS.exec(text)?.[1] ?? '');
    if (!opening || !this.#waiting || this.#waiting.hasEmptyLine) return false;
    const [first] = this.#stanzasOf(this.#waiting.label) ?? [];
    // A chorus whose own first line ends in dots is being written out again.
    const start = first?.text.slice(0, COMPARED_CHARACTERS) ?? '';
    return !start.startsWith(text) && lettersOf(start).startsWith(opening);
  }

  /** Ends the wait of a mark that got no words. */
  #settle(): void {
    const mark = this.#waiting;
    this.#waiting = undefined;
    if (!mark) return;
    const stanzas = this.#stanzasOf(mark.label);
    if (stanzas) this.#append(withRemark(stanzas, mark.label), mark.times);
    else if (!mark.fallback || mark.hasChords) return;
    else if (mark.under) mark.under.text += `\n${mark.fallback}`;
    else this.#append([{ text: mark.fallback }], 1);
  }

  #openVerse(text: string): void {
    const mark = this.#waiting;
    this.#waiting = undefined;
    this.#open = { label: mark?.label, text };
    this.#held?.push(this.#open);
    checkCount(this.#verses.push(this.#open));
    this.#numberedLines = VERSE_NUMBER.test(text) ? 1 : 0;
    this.#number = Number(VERSE_NUMBER.exec(text)?.[1] ?? this.#number);
    if (!mark || kindOf(mark.label) !== 'chorus') this.#lacksLabels = !mark;
    if (!mark) return;
    const stanzas = this.#held ?? [this.#open];
    this.#sections.set(keyOf(mark.label), stanzas);
    if (mark.times > 1) this.#counted = { stanzas, times: mark.times };
  }

  #closeVerse(): void {
    const call = this.#closingCall;
    if (call && this.#open) this.#open.text = this.#open.text.slice(0, -call.length);
    this.#open = undefined;
    this.#closingCall = undefined;
    if (this.#counted && !this.#held) {
      this.#append(this.#counted.stanzas, this.#counted.times - 1);
      this.#counted = undefined;
    }
    if (call) this.#append(withRemark(this.#stanzasOf(call.mark.label) ?? [], call.mark.label), call.mark.times);
  }

  #append(stanzas: readonly Verse[], times: number): void {
    for (let sung = 0; sung < times; sung++) checkCount(this.#verses.push(...stanzas.map((verse) => ({ ...verse }))));
  }
}
