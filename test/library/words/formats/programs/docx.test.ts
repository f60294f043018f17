import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { EvensongError } from '../../../../../src/base/errors.ts';
import { readWords } from '../../../../../src/library/words/read.ts';

const run = (text) => `<w:r><w:t>${text.replaceAll('\n', '</w:t><w:br/><w:t>')}</w:t></w:r>`;
const paragraphs = (...texts) => texts.map((text) => `<w:p>${run(text)}</w:p>`).join('');
const docx = (body, level = 6, styles = '') => {
  const xml = `<?xml version="1.0"?><w:document xmlns:w="urn:w"><w:body>${body}</w:body></w:document>`;
  return Buffer.from(
    zipSync(
      { 'word/styles.xml': Buffer.from(`<w:styles>${styles}</w:styles>`), 'word/document.xml': Buffer.from(xml) },
      { level },
    ),
  );
};

test.each([
  ['a paragraph a line', docx(paragraphs('Verse 1', 'Holy', 'Lord', '', 'Noël'))],
  ['a paragraph a verse', docx(paragraphs('Verse 1', 'Holy\nLord', 'Noël'), 0)],
])('reads %s', (_how, file) => {
  expect(readWords(file).verses).toEqual([{ label: 'Verse 1', text: 'Holy\nLord' }, { text: 'Noël' }]);
});

const CLOSE = '<w:spacing w:after="0"/>';
const STYLES = `<w:docDefaults><w:pPrDefault><w:pPr><w:spacing w:after="160"/></w:pPr></w:pPrDefault></w:docDefaults>
  <w:style w:type="paragraph" w:styleId="Close"><w:pPr>${CLOSE}</w:pPr></w:style>
  <w:style w:type="paragraph" w:styleId="Line"><w:basedOn w:val="Close"/></w:style>`;

test.each([
  ['more space after a verse', ['', '<w:spacing w:after="360"/>', '', '']],
  ['more space before a verse', ['', '', '<w:spacing w:before="360"/>', '']],
  ['no space inside a verse', [CLOSE, '', CLOSE, '']],
  ['a style with no space', ['<w:pStyle w:val="Line"/>', '', '<w:pStyle w:val="Line"/>', '']],
])('parts verses by %s', (_how, settings) => {
  const body = ['Holy', 'Lord', 'God', 'Amen'].map(
    (text, at) => `<w:p><w:pPr>${settings[at]}</w:pPr>${run(text)}</w:p>`,
  );
  expect(readWords(docx(body.join(''), 6, STYLES)).verses).toEqual([{ text: 'Holy\nLord' }, { text: 'God\nAmen' }]);
});

test('even spacing parts nothing', () => {
  expect(readWords(docx(paragraphs('Holy', 'Lord', 'God'), 6, STYLES)).verses).toEqual([{ text: 'Holy\nLord\nGod' }]);
});

test('reads what the page shows', () => {
  const body = `<w:p><w:pPr><w:pStyle w:val="Title"/></w:pPr>${run('Sanctus')}</w:p>
    <w:p>${run('Ho')}<w:del>${run('x')}</w:del><w:ins>${run('ly')}</w:ins>
      <w:r><w:instrText>PAGE</w:instrText></w:r><w:r><w:rPr><w:vanish/></w:rPr><w:t>hidden</w:t></w:r></w:p>
    <w:tbl><w:tr><w:tc>${paragraphs('All:')}</w:tc><w:tc>${paragraphs('Amen')}</w:tc></w:tr></w:tbl>`;
  expect(readWords(docx(body))).toMatchObject({ title: 'Sanctus', verses: [{ text: 'Holy\nAll: Amen' }] });
});

test('stops unpacking at the limit', () => {
  expect(() => readWords(docx(' '.repeat(5_000_000)))).toThrow(/once unpacked/);
});

test('a damaged document gives the same words or an error for a person', () => {
  const file = docx(paragraphs('Holy'));
  expect(() => readWords(file.subarray(0, -30))).toThrow(/damaged or incomplete/);
  fc.assert(
    fc.property(fc.integer({ min: 4, max: file.length - 1 }), fc.nat(255), (at, byte) => {
      try {
        return readWords(Buffer.from(file).fill(byte, at, at + 1)).verses[0].text === 'Holy';
      } catch (error) {
        return error instanceof EvensongError;
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('paragraphs with line breaks are verses, though an empty one stands above them', () => {
  const item = (text) => `<w:p><w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr>${run(text)}</w:p>`;
  const texts = (body) => readWords(docx(paragraphs('Title: Sanctus', '') + body)).verses.map(({ text }) => text);
  expect(texts(paragraphs('Holy\nLord', 'God\nof hosts'))).toEqual(['Holy\nLord', 'God\nof hosts']);
  expect(texts(item('Holy\nLord') + paragraphs('Amen') + item('God\nof hosts'))).toEqual([
    'Holy\nLord',
    'Amen',
    'God\nof hosts',
  ]);
});
