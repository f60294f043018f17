import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readEdited } from '../../../../src/library/words/edited/read-edited.ts';
import { splitTranslation, withTranslation } from '../../../../src/library/words/translation.ts';
import { withTappedTimes, wordsText } from '../../../../web/studio/library/words-text.ts';

const NONE = { cues: [], verses: [] };
const edit = (current, text) => readEdited(Buffer.from(text), current);
const maybe = (...values) => fc.constantFrom(undefined, ...values);
const passageOf = (...lines) =>
  fc.array(fc.constantFrom(...lines), { minLength: 1, maxLength: 3 }).map((each) => each.join('\n'));

/** Most of these lines would be taken for something else in a file. */
const text = passageOf('Holy, holy', 'שלום', 'Music by the angels', 'A D', 'Chorus', '= equal', '# one', 'Sing [G] on');
const passage = {
  label: maybe('Verse 1', 'Chorus', 'Men', 'A'),
  text,
  translation: fc.option(passageOf('Heilig', '主', '© nobody', '[Am]', 'Refrain', '= x'), { nil: undefined }),
};
const verses = fc.array(fc.record(passage), { minLength: 1, maxLength: 5 });
const cues = fc
  .array(fc.record({ ...passage, lasts: maybe(1, 7.001, 9) }), { minLength: 1, maxLength: 5 })
  .map((list) =>
    list.map(({ lasts, ...cue }, index) => {
      const start = (index * 7001) / 1000;
      return { ...cue, start, end: lasts && Math.round((start + lasts) * 1000) / 1000 };
    }),
  );
const anyWords = fc
  .tuple(
    fc.oneof(fc.record({ cues, verses: fc.constant([]) }), fc.record({ cues: fc.constant([]), verses })),
    fc.record({
      title: maybe('Evening hymn'),
      author: maybe('Words: Thomas Ken', 'Ken,\nTallis'),
      copyright: maybe('1998 The choir', 'Public domain\n© Us'),
      ccli: maybe('123', 'none'),
      language: maybe('en'),
    }),
  )
  .map(([entries, credits]) => {
    const isBilingual = [...entries.cues, ...entries.verses].some(({ translation }) => translation);
    return { ...entries, ...credits, translationLanguage: isBilingual ? 'de' : undefined };
  });
const all = (words, field) => [...words.cues, ...words.verses].flatMap((entry) => entry[field]?.split('\n') ?? []);

test('any words come back from the editor as they went in', () => {
  fc.assert(
    fc.property(anyWords, (words) => void expect(edit(words, wordsText(words))).toEqual(words)),
    { numRuns: 1000 },
  );
});

test('adding or removing a verse changes nothing else', () => {
  const untimed = anyWords.filter((words) => words.verses.length > 1);
  fc.assert(
    fc.property(untimed, fc.nat(), fc.nat(1), (words, place, removed) => {
      const changed = words.verses.toSpliced(place % words.verses.length, removed, { text: 'A new verse' });
      fc.pre(changed.some(({ translation }) => translation));
      expect(edit(words, wordsText({ ...words, verses: changed }))).toEqual({ ...words, verses: changed });
    }),
  );
});

test('tapping along keeps every line of both languages, the labels and the credits', () => {
  fc.assert(
    fc.property(anyWords, (words) => {
      const timed = withTappedTimes(words, [...Array(15).keys()]);
      for (const field of ['text', 'translation', 'label']) expect(all(timed, field)).toEqual(all(words, field));
      expect({ ...timed, ...NONE }).toEqual({ ...words, ...NONE });
      expect(edit(timed, wordsText(timed))).toEqual(timed);
    }),
  );
});

test('a second language that is stored apart is paired again exactly', () => {
  fc.assert(
    fc.property(anyWords, (both) => {
      fc.pre(both.translationLanguage !== undefined);
      const { words, second } = splitTranslation(both);
      expect(withTranslation(words, second)).toEqual(both);
    }),
  );
});

const BILINGUAL = edit(NONE, 'One\nand one\n= Eins\n= und eins\n\nTwo\n\n= Zwei');

test.each([
  ['New\n\nOne\nand one\n\nTwo', [undefined, 'Eins\nund eins', 'Zwei']],
  ['Two', ['Zwei']],
  ['One\nand won\n\nToo', ['Eins\nund eins', 'Zwei']],
  ['[00:01]One\n[00:02]and one\n[00:03]Two', ['Eins', 'und eins', 'Zwei']],
  ['{title: Numbers}\n[G]Two\n\n[D]One\nand one', ['Zwei', 'Eins\nund eins']],
])('the second language follows its verses into %j, which was pasted over everything', (pasted, translations) => {
  const { cues, verses } = edit(BILINGUAL, pasted);
  expect([...cues, ...verses].map(({ translation }) => translation)).toEqual(translations);
});

test('a refusal quotes the line as it was typed', () => {
  expect(() => edit(BILINGUAL, '[00:01]One\n\nTwo')).toThrow('Line 3 ("Two") has no time');
  expect(() => edit(NONE, '= Eins')).toThrow('Add the words above them');
  expect(() => edit(NONE, `Chorus\nOne\n= ${'a'.repeat(9000)}${'\n\nChorus\n\nVerse\nTwo'.repeat(50)}`)).toThrow(
    'more than',
  );
});

test.each([
  ['[Refrain]', 'Go'],
  ['Refrain', 'Stay'],
])('%s above the known line "%s" stays its label', (label, text) => {
  const verses = [{ label: 'Refrain', text: 'Stay' }, { text: 'Star' }, { label: 'Refrain', text }];
  const typed = Buffer.from(`[Refrain]\nStay\n\nStar\n\n${label}\n${text}`);
  expect(readEdited(typed, { cues: [], verses }).verses).toEqual(verses);
});

test('lyrics that look like marks, headers or times come back as they were', () => {
  const line = fc.constantFrom(
    ...['Chorus', 'Repeat chorus', 'Chorus: Stay…', 'Stay [Refrain]', 'Key: G', 'Flow: C V1', '0:05 Stay', '0:10 Go'],
    ...['[G]Stay', 'G C D', '#Title=Stay', '<p>Stay</p>', '2 Fields', 'Words: Traditional', 'Stay'],
  );
  const verse = fc.record({
    label: fc.constantFrom(undefined, 'Chorus', 'Refrain', 'Verse 1', 'Intro', 'Chorus x2', 'Men only', 'Ref.'),
    text: fc.array(line, { minLength: 1, maxLength: 3 }).map((lines) => lines.join('\n')),
  });
  fc.assert(
    fc.property(fc.array(verse, { minLength: 1, maxLength: 5 }), (verses) => {
      const words = { cues: [], verses };
      expect(edit(words, wordsText(words))).toEqual(words);
    }),
    { seed: 1, numRuns: 500 },
  );
});
