// What the elements of OSIS, USFX and Zefania mean. Names come in lower case, with no namespace.

import { bookOfUsfm, bookOfZefania } from '../books.ts';
import type { VerseCollector } from './collector.ts';
import { USFM_HEADINGS, USFM_NOTES, USFM_PARAGRAPHS } from './usfm.ts';

/** How an element's text is treated. A `block` is set off from its neighbours, and a field describes the Bible. */
export type XmlRole =
  | 'inline'
  | 'block'
  | 'note'
  | 'heading'
  | 'psalm title'
  /** The number of a verse that goes on after this element. */
  | 'verse start'
  /** A verse that ends with this element. */
  | 'verse'
  | { field: Parameters<VerseCollector['describe']>[0] };

export interface XmlElement {
  name: string;
  attributes: Readonly<Record<string, string | undefined>>;
  parent: string | undefined;
}

/** Tells the collector of any book, chapter or verse that starts or ends at this element. */
export type XmlFormat = (element: XmlElement, out: VerseCollector) => XmlRole;

const OSIS_BLOCKS = new Set(['p', 'l', 'lg', 'lb', 'div', 'list', 'item', 'row', 'cell', 'closer', 'salute', 'signed']);
const OSIS_FIELDS = new Map(
  Object.entries({ title: 'name', rights: 'rights', language: 'language', description: 'remark' } as const),
);

/** An id is such as "Gen.1.1", "KJV:Gen.1.1!a", or for joined verses "Gen.1.1 Gen.1.2" or "Gen.1.1-Gen.1.2". */
function startOsisVerse(osisId: string, out: VerseCollector): void {
  const ids = osisId
    .trim()
    .split(/[\s-]+/)
    .map((id) => id.replace(/^.*:/, '').split('.'));
  const [book = '', chapter = '', first = ''] = ids[0] ?? [];
  // A verse that runs on into the next chapter is kept under its first.
  const last = ids.findLast((id) => id.length === 1 || id[1] === chapter)?.at(-1) ?? first;
  out.startBook(book);
  out.startChapter(chapter);
  out.startVerse((last === first ? first : `${first}-${last}`).replaceAll('!', ''));
}

const osis: XmlFormat = ({ name, attributes, parent }, out) => {
  const { osisid, sid, eid, type, marker } = attributes;
  const field = parent === 'work' ? OSIS_FIELDS.get(name) : undefined;
  if (field) return { field };
  if (name === 'osistext') out.describe('language', attributes.lang?.replace(/^und$/, '') ?? '');
  if (name === 'div' && type === 'book' && osisid && !eid) out.startBook(osisid.replace(/^.*:/, ''));
  if (name === 'milestone' && type === 'x-usfm-h') out.describe('bookName', attributes.n ?? '');
  if (name === 'title' && type === 'runningHead') return { field: 'bookName' };
  if (name === 'title' && type === 'main' && parent === 'div') out.describe('bookName', attributes.short ?? '');
  if (name === 'q' && marker && (sid || eid)) out.addText(marker);
  if (name === 'chapter' || (name === 'verse' && eid)) out.endVerse();
  else if (name === 'verse') {
    startOsisVerse(osisid ?? sid ?? '', out);
    return sid ? 'verse start' : 'verse';
  }
  if (name === 'note' || name === 'figure') return 'note';
  if (name === 'title' && type === 'psalm') return 'psalm title';
  if (name === 'title' || name === 'head' || name === 'speaker' || (name === 'l' && type === 'acrostic'))
    return 'heading';
  return OSIS_BLOCKS.has(name) ? 'block' : 'inline';
};

const usfx: XmlFormat = ({ name, attributes }, out) => {
  const { id = '', sfm, style, level } = attributes;
  if (name === 'book') out.startBook(bookOfUsfm(id));
  if (name === 'c') out.startChapter(id);
  if (name === 've') out.endVerse();
  if (name === 'v') {
    out.startVerse(id);
    return 'verse start';
  }
  if (name === 'languagecode') return { field: 'language' };
  if (name === 'h' || (name === 'toc' && level === '2')) return { field: 'bookName' };
  const marker = (sfm ?? style ?? name).replace(/\d+$/, '');
  if (marker === 'id' || marker === 'rem' || marker === 'ip') return { field: 'remark' };
  if (marker === 'd') return 'psalm title';
  if (USFM_NOTES.has(name)) return 'note';
  if (USFM_HEADINGS.has(marker) || name === 's') return 'heading';
  return USFM_PARAGRAPHS.has(name) || name === 'optionallinebreak' ? 'block' : 'inline';
};

const zefania: XmlFormat = ({ name, attributes, parent }, out) => {
  if (parent === 'information' && (name === 'language' || name === 'rights')) return { field: name };
  if (parent === 'information') return { field: name === 'title' ? 'name' : 'remark' };
  if (name === 'xmlbible') out.describe('name', attributes.biblename ?? '');
  if (name === 'biblebook') {
    const { bnumber = '', bname = '' } = attributes;
    out.startBook(/^\d+$/.test(bnumber) ? bookOfZefania(Number(bnumber)) : '');
    out.describe('bookName', bname);
  }
  if (name === 'chapter') out.startChapter(attributes.cnumber ?? '');
  if (name === 'vers') {
    out.startVerse(attributes.vnumber ?? '');
    return 'verse';
  }
  if (['note', 'xref', 'remark', 'media'].includes(name)) return 'note';
  if (name === 'caption' || name === 'prolog') return 'heading';
  return name === 'br' ? 'block' : 'inline';
};

/** By the name of the root element. */
export const XML_FORMATS: ReadonlyMap<string, XmlFormat> = new Map(Object.entries({ osis, usfx, xmlbible: zefania }));
