import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readWords } from '../../../../src/library/words/read.ts';
import { read, stanzas } from '../../../support/words.ts';

const song = (lyrics, properties = '', encoding = 'UTF-8') => `<?xml version="1.0" encoding="${encoding}"?>
<song xmlns="http://openlyrics.info/namespace/2009/song" version="0.9">
<properties>${properties}</properties>
<lyrics>${lyrics}</lyrics>
</song>`;
const verse = (name, lines, more = '') => `<verse name="${name}" ${more}><lines>${lines}</lines></verse>`;

test('follows the verse order, without chords or comments', () => {
  const properties = `<titles><title>Doxology</title></titles><ccliNo>123</ccliNo><copyright>Public Domain</copyright>
    <authors><author>Thomas Ken</author><author>Louis Bourgeois</author></authors><verseOrder>c v1 c</verseOrder>`;
  const lyrics = [
    verse('v1a', '<comment>slow</comment><chord root="G">Praise</chord>\n  God<br/>\n from <chord name="D"/>whom'),
    verse('v1b', '<line>all</line><line>blessings</line>'),
    verse('e', 'flow'),
    verse('c', 'Amen'),
  ];
  expect(read('', song(lyrics.join(''), properties))).toEqual({
    title: 'Doxology',
    author: 'Thomas Ken, Louis Bourgeois',
    copyright: 'Public Domain',
    ccli: '123',
    cues: [],
    verses: [
      { label: 'Chorus', text: 'Amen' },
      { label: 'Verse 1', text: 'Praise God\nfrom whom' },
      { label: 'Verse 1', text: 'all\nblessings' },
      { label: 'Chorus', text: 'Amen' },
      { label: 'Ending', text: 'flow' },
    ],
  });
});

test('a second language is the translation, unless it is the one asked for', () => {
  const file = song(verse('v1', 'Peace', 'lang="en"') + verse('v1', 'שלום', 'lang="he"'));
  expect(read(file)).toMatchObject({
    language: 'en',
    translationLanguage: 'he',
    verses: [{ text: 'Peace', translation: 'שלום' }],
  });
  expect(readWords(Buffer.from(file), { language: 'he' }).verses).toMatchObject([
    { text: 'שלום', translation: 'Peace' },
  ]);
});

test('believes a declared code page, unless the file has since become UTF-8', () => {
  const declared = (text) => song(verse('v1', text), '', 'windows-1251');
  expect(readWords(Buffer.from(declared('\xc1\xee\xe3'), 'latin1')).verses[0].text).toBe('Бог');
  expect(read(declared('Бог')).verses[0].text).toBe('Бог');
});

test.each([
  ['an open tag', song(verse('v1', 'Holy<br>')), /^Line 4 is not valid XML/],
  ['an entity of its own', `<!DOCTYPE song [<!ENTITY a "b">]>\n<song>&a;</song>`, /^Line 2 is not valid XML/],
  ['endless nesting', song(verse('v1', '<tag>\n'.repeat(60) + '</tag>'.repeat(60))), /nested/],
  ['other XML', '<?xml version="1.0"?><playlist/>', /not an OpenLyrics song/],
])('refuses %s', (_what, file, message) => expect(() => read(file)).toThrow(message));

test('reads back any verses', () => {
  fc.assert(
    fc.property(stanzas, (verses) => {
      const lyrics = verses.map((lines, n) => verse(`v${n}`, lines.join('<br/>').replaceAll('&', '&amp;')));
      expect(read(song(lyrics.join('\n'))).verses.map(({ text }) => text.split('\n'))).toEqual(verses);
    }),
  );
});

test.each([
  ['[G] [D]<br/>The [G]lamps [are] [Ami]lit<br/>[---]<br/>The [D]day', 'The lamps [are] lit\nThe day'],
  ['[L] The LORD [is] near<br/>[C] Amen', '[L] The LORD [is] near\n[C] Amen'],
])('takes chords, and no words, out of the text %s', (lines, text) => {
  expect(read(song(verse('v1', lines))).verses).toEqual([{ label: 'Verse 1', text }]);
});
