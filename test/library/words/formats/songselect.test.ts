import fc from 'fast-check';
import { expect, test } from 'vitest';
import { read, stanzas } from '../../../support/words.ts';

const AUTHORS = 'Henry Francis Lyte | William Henry Monk';
const RIGHTS = [
  '© Words: Public Domain',
  'Music: Public Domain',
  'SongSelect terms: www.ccli.com',
  'CCLI License # 99',
];

test.each([
  ['after the number', ['CCLI Song # 12345', AUTHORS, ...RIGHTS]],
  ['before the number', [AUTHORS, 'CCLI Song #12345', ...RIGHTS]],
  ['in a German footer', ['CCLI-Liednummer 12345', AUTHORS, ...RIGHTS.slice(0, 2), 'CCLI-Lizenznummer 99']],
])('finds the authors %s', (_where, footer) => {
  expect(read('Abide with Me', '', '', 'Verse 1', 'Fast falls the eventide', '', ...footer)).toEqual({
    title: 'Abide with Me',
    author: 'Henry Francis Lyte, William Henry Monk',
    copyright: '© Words: Public Domain\nMusic: Public Domain',
    ccli: '12345',
    cues: [],
    verses: [{ label: 'Verse 1', text: 'Fast falls the eventide' }],
  });
});

test('reads back any verses', () => {
  fc.assert(
    fc.property(stanzas, (song) => {
      const verses = song.map((lines, n) => ({ label: `Verse ${n + 1}`, text: lines.join('\n') }));
      const words = read(
        'Hymn',
        ...verses.map(({ label, text }) => `\n${label}\n${text}`),
        '',
        'CCLI Song # 1',
        AUTHORS,
      );
      expect(words.verses).toEqual(verses);
    }),
  );
});
