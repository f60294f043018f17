import { onTestFinished } from 'vitest';
import { Bibles } from '../../src/bibles/bibles.ts';
import { BIBLE_BOOKS } from '../../src/bibles/books.ts';
import { openDataFolder } from '../../src/store/folder.ts';
import { scratch } from '../support/media.ts';

export function openBibles(data = scratch()) {
  const folder = openDataFolder(data);
  const bibles = new Bibles(folder);
  onTestFinished(async () => {
    await bibles.close();
    folder.database.close();
  });
  async function* whole(content) {
    yield Buffer.from(content);
  }
  const add = (content, name = 'test.xml') => bibles.import(name, whole(content));
  const read = async ({ id }, reference) => (await bibles.passage(id, reference)).verses.map(({ text }) => text);
  return { bibles, folder, add, read };
}

export function formOf(content, name) {
  const form = new FormData();
  form.set('file', new Blob([content]), name);
  return form;
}

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const each = (list, write) => list.map((item, index) => write(item, index + 1)).join('\n');
const osisOf = (verse) => (books) =>
  `<osis><osisText>${each(books, (chapters, b) => {
    const { id } = BIBLE_BOOKS[b - 1];
    const chapter = (verses, c) =>
      `<chapter osisID="${id}.${c}"><title>Heading</title>${each(verses, (text, v) => verse(`${id}.${c}.${v}`, `${escaped(text)}<note>Note</note>`))}</chapter>`;
    return `<div type="book" osisID="${id}">${each(chapters, chapter)}</div>`;
  })}</osisText></osis>`;

/** Each writes books of chapters of verses, from Genesis on, with a heading in every chapter and a note in every verse. */
export const WRITERS = {
  'OSIS containers': osisOf((id, text) => `<verse osisID="${id}">${text}</verse>`),
  'OSIS milestones': osisOf((id, text) => `<verse sID="${id}" osisID="${id}"/>${text}<verse eID="${id}"/>`),
  USFX(books) {
    const verse = (text, v) => `<v id="${v}"/>${escaped(text)}<f>Note</f><ve/>`;
    const chapter = (verses, c) => `<c id="${c}"/><s>Heading</s><p>${each(verses, verse)}</p>`;
    return `<usfx>${each(books, (chapters, b) => `<book id="${BIBLE_BOOKS[b - 1].usfm}">${each(chapters, chapter)}</book>`)}</usfx>`;
  },
  Zefania(books) {
    const verse = (text, v) => `<VERS vnumber="${v}">${escaped(text)}<NOTE>Note</NOTE></VERS>`;
    const chapter = (verses, c) => `<CHAPTER cnumber="${c}"><CAPTION>Heading</CAPTION>${each(verses, verse)}</CHAPTER>`;
    return `<XMLBIBLE>${each(books, (chapters, b) => `<BIBLEBOOK bnumber="${b}">${each(chapters, chapter)}</BIBLEBOOK>`)}</XMLBIBLE>`;
  },
  USFM(books) {
    const verse = (text, v) => `\\v ${v} ${text}\\f + \\ft Note\\f*`;
    const chapter = (verses, c) => `\\c ${c}\n\\s1 Heading\n\\p\n${each(verses, verse)}`;
    return each(books, (chapters, b) => `\\id ${BIBLE_BOOKS[b - 1].usfm}\n${each(chapters, chapter)}`);
  },
};
