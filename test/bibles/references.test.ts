import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EvensongError } from '../../src/base/errors.ts';
import { builtInBible } from '../../src/bibles/bibles.ts';
import { BIBLE_BOOKS } from '../../src/bibles/books.ts';
import { KJV } from '../../src/bibles/kjv.ts';
import { BookNames } from '../../src/bibles/references/book-names.ts';

const source = builtInBible();
const find = (reference) => source.passage('kjv', reference);

test('the built-in Bible has every verse, and no markup', async () => {
  const texts = [];
  for (const book of KJV.books.keys()) texts.push(...(await KJV.versesOf(book)).map(({ text }) => text));
  expect(texts).toHaveLength(31_102);
  expect(texts.filter((text) => /[#[\]]|^ | $| {2}|^$/.test(text))).toEqual([]);
  expect(await find('ps 23:1')).toEqual({
    reference: 'Psalm 23:1',
    verses: [{ chapter: 23, verse: 1, text: 'The LORD is my shepherd; I shall not want.' }],
    language: 'en',
    name: 'King James Version',
    copyright: null,
    osis: 'Ps.23.1',
  });
  await expect(source.passage('other', 'Ps 23')).rejects.toThrow(/not built in/);
});

test('each book’s English name means that book alone', async () => {
  const [names, nameless] = [new BookNames(), { ...KJV, books: new Map() }];
  const found = [];
  for (const { name } of BIBLE_BOOKS) found.push((await names.booksCalled(name, nameless)).join());
  expect(found).toEqual(BIBLE_BOOKS.map(({ id }) => id));
});

test.each([
  ['Psalm 23', 'Psalm 23', 6],
  ['Psalm 119', 'Psalm 119', 176],
  ['Ps 42-43', 'Psalms 42-43', 16],
  ['Ps 42; 43', 'Psalms 42; 43', 16],
  ['1 Cor 13:4-7, 13', '1 Corinthians 13:4-7, 13', 5],
  [' I Cor. 13 : 4\u00a0– 7.', '1 Corinthians 13:4-7', 4],
  ['1jn1.9', '1 John 1:9', 1],
  ['John chapter 3 verse 16', 'John 3:16', 1],
  ['Gen 1:31-2:3, 7; 3:1', 'Genesis 1:31-2:3, 7; 3:1', 6],
  ['Song of Songs 2:1', 'Song of Solomon 2:1', 1],
  ['Jude', 'Jude', 25],
  ['Jude 3, 24-25', 'Jude 1:3, 24-25', 3],
  ['Juan 3:16', 'John 3:16', 1],
  ['Joh 3,16', 'John 3:16', 1],
  ['Juan 3,16', 'John 3:16', 1],
  ['John 3,36', 'John 3:36', 1],
  ['Jude 3,5', 'Jude 1:3, 5', 2],
  ['Joh 3,16-18', 'John 3:16-18', 3],
  ['1. Mose 1,1-3.5', 'Genesis 1:1-3, 5', 4],
  ['João 3:16', 'John 3:16', 1],
  ['Psaume 23', 'Psalm 23', 6],
  ['Івана 3:16', 'John 3:16', 1],
  ['Zaburi 23', 'Psalm 23', 6],
  ['시편 23편 1~3절', 'Psalm 23:1-3', 3],
  ['约翰福音3章16节', 'John 3:16', 1],
  ['約翰福音３：１６', 'John 3:16', 1],
  ['يوحنا ٣:١٦', 'John 3:16', 1],
])('"%s" is %s', async (typed, reference, count) => {
  const passage = await find(typed);
  expect([passage.reference, passage.verses.length]).toEqual([reference, count]);
  expect(await find(passage.osis)).toEqual(passage);
  expect(await find(passage.reference)).toEqual(passage);
});

test.each([
  ['Ju 1', /ambiguous.*Jude or Judges/],
  ['Ph 2', /ambiguous.*Philippians or Philemon/],
  ['Samuel 3', /ambiguous.*1 Samuel or 2 Samuel/],
  ['Psalm 23, 4', /ambiguous/],
  ['Psalm 9,10', /ambiguous.*"Psalm 9:10" for one verse, or "Psalm 9; 10"/],
  ['Jude 1,3', /ambiguous.*"Jude 1:3" for one verse, or "Jude 1:1, 3"/],
  ['I john 1,2', /ambiguous/],
  ['Jude 1', /ambiguous/],
  ['Psalm 151', /no Psalm 151.*last chapter is 150/],
  ['John 3:99', /no John 3:99.*is 36/],
  ['John 3:35-40', /no John 3:40/],
  ['John 3:16, 99', /no John 3:99/],
  ['John 21-22', /no John 22/],
  ['John 3:0', /no John 3:0/],
  ['John 3:18-16', /backwards/],
  ['John 3:16 banana', /cannot be read/],
  ['John 3:16a', /whole verses/],
  ['John 3 16', /cannot be read/],
  ['John 3:16-', /cannot be read/],
  ['John 3:16; Luke 2', /one book/],
  ['John', /Add a chapter/],
  ['Hezekiah 3', /No book is called/],
  ['Tobit 1', /not in King James/],
  ['Genesis 1-50', /too long/],
  ['', /names no book/],
])('"%s" is refused', async (typed, reason) => {
  await expect(find(typed)).rejects.toThrow(reason);
});

test('any numbers are refused with a reason, or give a passage that its tidied reference gives again', async () => {
  const numbers = fc.array(fc.tuple(fc.nat(12), fc.constantFrom(':', '-', ',', ', ', ';', '.', ' ')), { maxLength: 4 });
  let found = 0;
  await fc.assert(
    fc.asyncProperty(fc.constantFrom('Psalms', 'Ruth', 'Jude'), numbers, async (book, parts) => {
      const passage = await find(`${book} ${parts.flat().slice(0, -1).join('')}`).catch((error) => error);
      if (passage instanceof EvensongError) return;
      found++;
      expect(await find(passage.reference)).toEqual(passage);
      expect(await find(passage.osis)).toEqual(passage);
    }),
    { seed: 19, numRuns: 150 },
  );
  expect(found).toBeGreaterThan(20);
});
