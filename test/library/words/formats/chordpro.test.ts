import fc from 'fast-check';
import { expect, test } from 'vitest';
import { read, stanzas } from '../../../support/words.ts';

test('keeps what is sung, with its credits', () => {
  const file = `# for the evening
{title: Amazing Grace}
{meta: lyricist John Newton}
{copyright: Public Domain}
{c: Intro}
| [G] | [C] |

{comment: Verse 1}
A - [G]mazing grace, how [C]sweet
[G] [D]
{c: slowly}
the [G/B]sound
{start_of_tab}
e|--3--|
{end_of_tab}
{soc}
[D]Praise God

[G]Amen
{eoc}
{start_of_verse: label="Last"}
'Twas grace
{end_of_verse}
{chorus}`;
  const chorus = [{ label: 'Chorus', text: 'Praise God' }, { text: 'Amen' }];
  expect(read(file)).toEqual({
    title: 'Amazing Grace',
    author: 'John Newton',
    copyright: 'Public Domain',
    cues: [],
    verses: [
      { label: 'Verse 1', text: 'Amazing grace, how sweet\nthe sound' },
      ...chorus,
      { label: 'Last', text: "'Twas grace" },
      ...chorus,
    ],
  });
});

test('reads a SongSelect footer, and takes the subtitle for the author', () => {
  expect(read('{st: John Newton}', '[G]Grace', '', 'CCLI Song # 22025', '© Public Domain')).toMatchObject({
    author: 'John Newton',
    ccli: '22025',
    copyright: '© Public Domain',
    verses: [{ text: 'Grace' }],
  });
});

test.each(['{title: Grace', 'How [G sweet', '{sot}', '{new_song}'])('names the line of %s', (line) => {
  expect(() => read('[G]Grace', line, 'the sound')).toThrow(/^Line 2 /);
});

test('a chord anywhere in a line leaves its words as they were', () => {
  fc.assert(
    fc.property(stanzas, fc.nat(20), fc.constantFrom('G', 'F#m7', 'Bb/D', 'Dsus4'), (verses, at, chord) => {
      const play = (line) => [...line].toSpliced(at, 0, `[${chord}]`).join('');
      const words = read(...verses.map((lines) => `${lines.map(play).join('\n')}\n`));
      expect(words.verses).toEqual(verses.map((lines) => ({ text: lines.join('\n') })));
    }),
  );
});
