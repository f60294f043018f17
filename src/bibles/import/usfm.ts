import { bookOfUsfm, hasOneChapter } from '../books.ts';
import type { BibleParser, VerseCollector } from './collector.ts';
import { checkBibleLimit, damagedBible } from './limits.ts';

// USFX names its elements and styles after these markers, and shares the lists. A level, as in `\s2`, is left off.
const markers = (list: string): ReadonlySet<string> => new Set(list.split(' '));
/** Paragraphs that are no part of a verse: titles, headings, introductions and remarks. */
export const USFM_HEADINGS = markers(
  'id ide usfm sts rem restore h toc toca mt mte ms mr s sr r sp sd qa qd cl cp cd lit periph ' +
    'imt imte is ip ipi im imi ipq imq ipr iq ib ili iot io iex ie',
);
export const USFM_PARAGRAPHS = markers(
  'p m po pr cls pmo pm pmc pmr pi mi nb pc ph b q qr qc qm lh li lf lim tr th thr thc tc tcr tcc pb',
);
/** Spans that are no part of a verse: notes, cross-references, figures, sidebars and other numberings. */
export const USFM_NOTES = markers('f fe ef x ex fig fm rq va vp ca esb');

const TOKEN = /^\\\+?([a-z]*)(\d*)(-[se]|-\d+)?(\*|\r\n|\s|)/i;
/** `\w grace|G5485\w*` has attributes after its bar. Elsewhere a bar with no `name=` is a full stop of Indian scripts. */
const WITH_ATTRIBUTES = markers('w rb jmp ref');

/** Parses one marker, with the text up to the next, at a time. A file may hold any number of books. */
export class UsfmParser implements BibleParser {
  readonly #out: VerseCollector;
  #held = '';
  #paragraph: 'verse' | 'heading' | 'psalm title' = 'heading';
  /** The marker of the note that is being skipped. */
  #note: string | undefined;
  #isInChapters = false;

  constructor(out: VerseCollector) {
    this.#out = out;
  }

  write(text: string): void {
    const tokens = (this.#held + text).split(/(?=\\)/);
    this.#held = tokens.pop() ?? '';
    for (const token of tokens) this.#take(token);
    checkBibleLimit('tokenCharacters', this.#held.length, 'characters with no marker');
  }

  end(): void {
    this.#take(this.#held);
    this.#checkNoteIsClosed();
    this.#out.endBook();
  }

  #take(token: string): void {
    const [head = '', name = '', level, milestone, after] = TOKEN.exec(token) ?? [];
    const marker = name.toLowerCase();
    const text = token.slice(head.length);
    const closes = after === '*' || marker === 'esbe';
    if (!closes && (marker === 'id' || marker === 'c' || marker === 'v')) this.#number(marker, level + text);
    else if (this.#note) {
      if (!closes || marker.replace('esbe', 'esb') !== this.#note) return;
      this.#note = undefined;
      this.#add(text);
    } else if (closes) this.#add(text);
    else if (USFM_NOTES.has(marker)) {
      this.#note = marker;
      this.#out.skipNote();
    } else if (milestone !== '-s' && milestone !== '-e') this.#open(marker, level, text);
  }

  #number(marker: 'id' | 'c' | 'v', text: string): void {
    this.#checkNoteIsClosed();
    const [head = '', label = ''] = /^\s*(\S*)\s?/.exec(text) ?? [];
    this.#paragraph = marker === 'v' ? 'verse' : 'heading';
    this.#isInChapters = marker !== 'id';
    if (marker === 'id') {
      const book = bookOfUsfm(label);
      this.#out.startBook(book);
      if (hasOneChapter(book)) this.#out.startChapter('1');
    } else if (marker === 'c') this.#out.startChapter(label);
    else this.#out.startVerse(label);
    this.#add(text.slice(head.length));
  }

  #open(marker: string, level: string | undefined, text: string): void {
    if (marker === 'h' || (marker === 'toc' && level === '2')) this.#out.describe('bookName', text);
    const isParagraph = marker === 'd' || USFM_HEADINGS.has(marker) || USFM_PARAGRAPHS.has(marker);
    if (isParagraph) {
      this.#out.addText('\n');
      this.#paragraph = marker === 'd' ? 'psalm title' : USFM_HEADINGS.has(marker) ? 'heading' : 'verse';
    }
    this.#add(WITH_ATTRIBUTES.has(marker) ? (text.split('|')[0] ?? '') : text);
  }

  #add(marked: string): void {
    // "~" is a space that does not break, and "//" a place where a line may.
    const text = (marked.split(/\| ?[\w-]+ ?= ?"/)[0] ?? '').replaceAll('~', '\u00a0').replaceAll('//', '\n');
    if (!this.#isInChapters) this.#out.describe('remark', marked);
    else if (this.#paragraph === 'verse') this.#out.addText(text);
    else if (this.#paragraph === 'psalm title') this.#out.addPsalmTitle(text);
  }

  /** There is no telling where the note ends and the verse goes on. */
  #checkNoteIsClosed(): void {
    if (this.#note) throw damagedBible(`The \\${this.#note} in ${this.#out.place} is never closed.`);
  }
}
