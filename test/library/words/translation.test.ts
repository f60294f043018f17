import { expect, test } from 'vitest';
import { withTranslation } from '../../../src/library/words/translation.ts';
import { read } from '../../support/words.ts';

const TIMED = '[00:10]Holy\n[00:14]Lord\n[00:18]Amen';
const SUNG = 'Chorus\nHoly\n\nVerse 1\nLord\n\nChorus';

test.each([
  ['times taken by ear', TIMED, '[00:09.6]a\n[00:13.7]b\n[00:18.4]c', ['a', 'b', 'c']],
  ['a line left out', TIMED, '[00:10]a\n[00:18]c', ['a', undefined, 'c']],
  ['shorter lines', TIMED, '[00:10]a\n[00:12]b\n[00:14]c', ['a\nb', 'c', undefined]],
  ['one long subtitle', TIMED, '00:10.000 --> 00:18.200\na', ['a', 'a', undefined]],
  ['untimed lines, one for each', TIMED, 'a\nb\n\nc', ['a', 'b', 'c']],
  ['verses by name', SUNG, 'Verse 1\nb\n\nChorus\na', ['a', 'b', 'a']],
  ['verses in order', SUNG, 'a\n\nb', ['a', 'b', undefined]],
])('pairs %s', (_what, words, second, expected) => {
  const { cues, verses } = withTranslation(read(words), read(second));
  expect([...cues, ...verses].map(({ translation }) => translation)).toEqual(expected);
});

test.each([
  [TIMED, 'a\nb'],
  [SUNG, 'a\n\nb\n\nc\n\nd'],
])('does not guess at what does not match', (words, second) => {
  expect(withTranslation(read(words), read(second))).toBeUndefined();
});
