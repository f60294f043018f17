import { expect, test } from 'vitest';
import { read } from '../../support/words.ts';

const SONGS = ['Verse 1:\n[G]The lamps are [C]lit', 'Verse 1:\nG     C\nThe lamps are lit'];

test.each([
  'Title: Evening Lamps\nArtist: Traditional\nKey: [G]\nTempo: 72\nCCLI: 1234567\n',
  'Title: Evening Lamps\nArtist: Traditional\nOriginal Key: G\nChoir Key:\nScripture Reference(s): Psalm 4\nBook: Camp\n',
  'Title: Evening Lamps\nArtist: Traditional\nKey: G',
  'Title: Evening Lamps\n\nArtist: Traditional\nCCLI: 1234567\n\nCapo 2\n',
  'Evening Lamps\nTraditional\nKey: Bb\nTime: 3/4\n',
  'Evening Lamps\nby Traditional\n',
  'Título: Evening Lamps\nAutor: Traditional\nTono: G\n',
])('the header %j is not a verse', (header) => {
  for (const song of SONGS) {
    expect(read(header, song, '', '© 2001 The choir')).toEqual({
      title: 'Evening Lamps',
      author: 'Traditional',
      ccli: /\d{7}/.exec(header)?.[0],
      copyright: '© 2001 The choir',
      cues: [],
      verses: [{ label: 'Verse 1', text: 'The lamps are lit' }],
    });
  }
});

test.each(['V1 C V2 C', 'Verse 1, Chorus, Verse 2, Chorus'])('follows the flow %s, and loses nothing', (flow) => {
  const song = 'Verse 1:\n[G]Lamps\n\nLane\n\nVerse 2:\nFields\n\nTag:\nAmen\n\nChorus:\nStay';
  const { verses } = read('Key: G', `Flow: ${flow}`, '', song);
  expect(verses.map(({ text }) => text).join(' ')).toBe('Lamps Lane Stay Fields Stay Amen');
});

test.each([
  'Words: they fail me\nbefore your throne',
  'Before your throne\nMusic: it rises',
  'Lamps\nWords: Spirit\nand life',
  '[L] The LORD [is] my shepherd;\n[C] I shall not want.',
  '[L]Lift up your hearts\n[C]We lift them up',
])('%j is all words', (text) => expect(read(text)).toEqual({ cues: [], verses: [{ text }] }));

test('a song number near the top does not make authors of the lyrics', () => {
  expect(read('Title: Lamps', '', 'CCLI: 12', '', 'The lamps are lit')).toEqual({
    title: 'Lamps',
    ccli: '12',
    cues: [],
    verses: [{ text: 'The lamps are lit' }],
  });
});

test('bracketed words stay among chords', () => {
  const { verses } = read('[L] The [Ami]LORD [is] my [Sol7]shep[e]herd[N.C.]', '[C] I [D/F#]shall [*hold]not want');
  expect(verses).toEqual([{ text: '[L] The LORD [is] my shepherd\n[C] I shall not want' }]);
});

test.each([
  ['Welcome', 'Text: John 3:16', 'Amen'],
  ['Welcome', 'Let us pray', 'Music: Organ Voluntary', 'Amen'],
  ['Welcome', '1 Peter 2:9'],
  ['Evening prayer', '4:00 Welcome\n4:10 Hymn'],
])('a liturgy keeps all its parts: %j, %j', (...parts) => {
  expect(read(parts.join('\n\n'))).toEqual({ cues: [], verses: parts.map((text) => ({ text })) });
});

test('a refrain above the first verse is not a title and an artist', () => {
  expect(read('Stay with us\nfor night is near', '', SONGS[0]).verses[0].text).toBe('Stay with us\nfor night is near');
});

test('a title and an author may stand above verse 1', () => {
  expect(read('Evening Lamps', 'The Choir, 1873', '', '1. Lamps')).toEqual({
    title: 'Evening Lamps',
    author: 'The Choir, 1873',
    cues: [],
    verses: [{ text: '1. Lamps' }],
  });
});

test.each(['Stay with us\nFor night is near', 'Alleluia!', 'STAY WITH US\nO LORD'])(
  '%j above verse 1 is sung',
  (text) => {
    expect(read(text, '', '1. Lamps').verses).toEqual([{ text }, { text: '1. Lamps' }]);
  },
);

test.each([
  ['V C V C', 'Verse', 'Verse'],
  ['V C V C', 'Verse 1', 'Verse 2'],
  ['V1 C V2 C', 'Verse', 'Verse'],
])('the flow %s takes %s and %s in turn', (flow, first, second) => {
  const { verses } = read('Key: G', `Flow: ${flow}`, '', `${first}:\n[G]Lamps\n\nChorus:\nStay\n\n${second}:\nFields`);
  expect(verses.map(({ text }) => text).join(' ')).toBe('Lamps Stay Fields Stay');
});
