import fc from 'fast-check';
import { expect, test } from 'vitest';
import { read, stanzas } from '../../../support/words.ts';

test('finds labels, repeats and credits', () => {
  const file = `Title: It Is Well
Words: Horatio Spafford

[Verse 1]
When peace like a river

Refrain:

It is well

Though Satan should buffet

Refrain

Public Domain`;
  expect(read(file)).toEqual({
    title: 'It Is Well',
    author: 'Words: Horatio Spafford',
    copyright: 'Public Domain',
    cues: [],
    verses: [
      { label: 'Verse 1', text: 'When peace like a river' },
      { label: 'Refrain', text: 'It is well' },
      { text: 'Though Satan should buffet' },
      { label: 'Refrain', text: 'It is well' },
    ],
  });
});

test('drops the chords of a chord sheet, and only there', () => {
  expect(read('G    D/F#  Em7', 'Abide with me', 'A', 'fast falls').verses).toEqual([
    { text: 'Abide with me\nfast falls' },
  ]);
  expect(read('Here I', 'Am').verses).toEqual([{ text: 'Here I\nAm' }]);
});

test.each([
  '[1] The Lord [is] my shepherd',
  '23:1 The Lord [a] is',
  '<script>alert(1)</script> &amp;',
  '{Softly} Amen',
])('leaves %s as it is', (text) => expect(read(text).verses).toEqual([{ text }]));

test('no-break spaces from a web page become spaces, so that lines can wrap', () => {
  expect(read('Verse\u00a01', 'Gloire\u00a0à\u00a0Dieu\u00a0!').verses).toEqual([
    { label: 'Verse 1', text: 'Gloire à Dieu\u00a0!' },
  ]);
});

test('reads back any verses, however they are spaced', () => {
  fc.assert(
    fc.property(stanzas, fc.constantFrom('\n\n', '\n \t\n', ' \n\n\n\n  '), (verses, gap) => {
      const texts = verses.map((lines) => lines.join('\n'));
      expect(read(texts.join(gap)).verses).toEqual(texts.map((text) => ({ text })));
    }),
  );
});
