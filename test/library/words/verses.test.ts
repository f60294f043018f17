import fc from 'fast-check';
import { expect, test } from 'vitest';
import { read, stanzas } from '../../support/words.ts';

const texts = (...lines) => read(...lines).verses.map(({ text }) => text);

test.each([
  ['Refrain:', 'Refrain', 1],
  ['Chorus', 'Repeat Chorus', 1],
  ['CHORUS', '(repeat the refrain twice)', 2],
  ['**Chorus**', 'Chorus x2', 2],
  ['Chorus 1', '[Chorus] (3x)', 3],
  ['Chorus 2', 'Chorus 2 x2', 2],
  ['Chorus', '2x Chorus', 2],
  ['Coro', 'Coro (bis)', 2],
  ['Estribillo', 'Se repite el coro', 1],
  ['Refrão', 'Repetir refrão 2 vezes', 2],
  ['Refrain :', 'Au refrain', 1],
  ['Kehrvers', 'Ref. wiederholen', 1],
  ['Приспів:', 'Приспів (2 рази)', 2],
  ['<후렴>', '후렴 반복', 1],
  ['【副歌】', '（重复副歌两遍）', 2],
  ['Kiitikio', 'Rudia kiitikio mara 2', 2],
  ['القرار:', 'القرار ×٣', 3],
])('a section labelled %s is called for by %s', (label, mark, times) => {
  const again = Array(times).fill('Stay');
  const expected = ['Lamps', 'Stay', 'Fields', ...again, 'Star', ...again];
  for (const gap of ['\n\n', '\n']) {
    expect(texts(`Lamps\n\n${label}\nStay\n\nFields${gap}${mark}\n\nStar${gap}${mark}`)).toEqual(expected);
  }
  expect(texts(`[G]Lamps\n\n{c: ${label}}\nStay\n\nFields\n{c: ${mark}}\n\nStar\n{ci: ${mark}}`)).toEqual(expected);
});

test.each([
  'Verse Two',
  '2nd verse',
  'V2',
  'Verse II',
  '2. Strophe',
  '2절',
  '第二节',
  'Ubeti wa 2',
  'المقطع ٢',
  'Verse 2 (all)',
])('%s is the second verse', (label) => {
  const verse = { label, text: 'Fields' };
  expect(read(label, 'Fields', '', 'Repeat verse 2').verses).toEqual([verse, verse]);
});

test.each([
  ['a label before its words', 'Chorus: Stay\n\nFields [Refrain]\nStar', 'Stay|Fields|Stay|Star'],
  ['a count above the words', 'Chorus x2\nStay\n\nFields', 'Stay|Stay|Fields'],
  [
    'a chorus written out again',
    'Chorus\n\nStay\n\nVerse\n\nA lamp\n\nVerse\n\nStar\n\nChorus\n\nStay',
    'Stay|A lamp|Star|Stay',
  ],
  ['a chorus with other words', 'Chorus\nStay\n\nChorus\nGo\n\nChorus\n\nChorus', 'Stay|Go|Go|Go'],
  ['opening words', 'Chorus\nStay with us\n\nChorus: Stay…\n\nStar', 'Stay with us|Stay with us|Star'],
  ['no empty lines', 'Chorus\nStay\nVerse\nFields\nRepeat chorus\nStar', 'Stay|Fields|Stay|Star'],
  ['numbered verses', 'Refrain\nStay\n\n2 Fields\nRefrain\n3 Star', 'Stay|2 Fields|Stay|3 Star'],
  [
    'unnumbered verses',
    'Refrain\nStay\n\nFields\nRefrain\nStar\n\nRefrain:\nSky\nRefrain',
    'Stay|Fields|Stay|Star|Stay|Sky|Stay',
  ],
  [
    'a refrain with a word changed',
    'Refrain\nStay with us\n\nStar\n\nRefrain\nStay with me',
    'Stay with us|Star|Stay with me',
  ],
  [
    'new words for a refrain',
    'Refrain\nStay\n\nStar\n\n[Refrain]\nGo\n\nSky\n\nRefrain: Come',
    'Stay|Star|Go|Sky|Come',
  ],
  [
    'a lyric that is also a call',
    'Go\nto the bridge\nand the\nbridge\nholds',
    'Go\nto the bridge\nand the\nbridge\nholds',
  ],
  ['a lyric that ends in a colon', '{title: Come}\n\nHe said:\n[G]Come', 'He said:\nCome'],
  ['a call just after the refrain', 'Lamps\nRefrain\nStay\n\nRefrain\nStar\n\nRefrain', 'Lamps|Stay|Stay|Star|Stay'],
  [
    'a numbered verse under the chorus',
    '1. Luz\nCoro:\nVen\n2. Paz\nCoro\n3.Sol\nCoro',
    '1. Luz|Ven|2. Paz|Ven|3.Sol|Ven',
  ],
  ['numbered verses with no gaps', '1. Lamps\nlit\n2. Star\nrisen', '1. Lamps\nlit|2. Star\nrisen'],
  ['a list', '1. Lamps\n2. Star\n3. Sky', '1. Lamps\n2. Star\n3. Sky'],
  ['a number in the chorus', 'Chorus\nStay\n40 days', 'Stay\n40 days'],
  [
    'a call after the last sentence',
    'Refrain\nStay\n\nIn love. Refrain\n\nStar! Refrain',
    'Stay|In love.|Stay|Star!|Stay',
  ],
  [
    'the same word inside a verse',
    'Refrain\nStay\n\nBe still. Refrain\nfrom anger',
    'Stay|Be still. Refrain\nfrom anger',
  ],
  ['three speakers', 'Leader: Rise\n[C] We rise.\n[A] Amen\n[G] Go', 'Leader: Rise\n[C] We rise.\n[A] Amen\n[G] Go'],
  ['one chord a line', 'Verse 1\n[C] Lamps\n[F] are\n[G] lit', 'Lamps\nare\nlit'],
  ['chords in sol-fa', 'DO SOL7 lam\nLa la la\nFa Do\nSi mi Dios\nSol\nLa La La', 'La la la\nSi mi Dios\nLa La La'],
  ['words like sol-fa', 'Mi Sol\nDo Re Mi\nFa La La\nSi', 'Mi Sol\nDo Re Mi\nFa La La\nSi'],
  [
    'chords with a remark',
    'G C G (softly)\nLamps\nA (new) song\nAmin Amin (all)',
    'Lamps\nA (new) song\nAmin Amin (all)',
  ],
  ['a reference', 'Ref: John 3:16', 'Ref: John 3:16'],
  ['a label of any name among chords', 'Men only:\n[G] Stay [C] here\n\nMen only:\n[G]', 'Stay here|Stay here'],
  ['a chorus that is nowhere', 'Fields\n\nRepeat chorus\n\nStar', 'Fields|Repeat chorus|Star'],
  ['a lyric that is also a label', 'Ein neuer\nTag\n\nStern', 'Ein neuer\nTag|Stern'],
  ['a comment between sections', '{soc}\nStay\n{eoc}\n{c: Chorus}\n{sov}\nStar\n{eov}', 'Stay|Stay|Star'],
  [
    'a section named twice',
    '{c: Chorus}\n{soc}\nStay\n{eoc}\n{soc}\nChorus:\nGo\n{eoc}\n{c: Chorus x2}\n{chorus}',
    'Stay|Go|Go|Go',
  ],
])('reads %s', (_what, file, expected) => expect(texts(file).join('|')).toBe(expected));

test('the label of a row of chords does not pass to the verse below', () => {
  expect(read('Intro: [G] [C] x2', '', '[G]Lamps', '', 'Outro', '[G]').verses).toEqual([{ text: 'Lamps' }]);
});

test('a song comes out as sung, wherever its chorus is called for', () => {
  const mark = fc.constantFrom(['', 0], ['Refrain', 1], ['Repeat chorus', 1], ['(Chorus x2)', 2]);
  const steps = fc.array(fc.tuple(stanzas, mark, fc.constantFrom('\n', '\n\n')), { maxLength: 5 });
  fc.assert(
    fc.property(steps, (song) => {
      const typed = song.map(([[lines], [call], gap]) => lines.join('\n') + gap + call);
      const sung = song.flatMap(([[lines], [, times]]) => [lines.join('\n'), ...Array(times).fill('Stay')]);
      expect(texts(['Chorus\nStay', ...typed].join('\n\n'))).toEqual(['Stay', ...sung]);
    }),
    { seed: 1 },
  );
});

test('no real word is dropped, whatever it looks like and wherever it stands', () => {
  const line = fc.constantFrom(
    ...['The LORD [is] my shepherd', '[L] Lift up your hearts', '[Am] I my brother’s keeper?', '[A] Psalm of David'],
    ...['[C] And also with you', '[All] Amen', '[Silence is kept', 'Music by the angels', 'Words by Thee spoken'],
    ...['Copyright on my heart', 'Key: to the kingdom', 'Time: it flies', 'Leader: Let us pray', 'Amin Amin', 'A'],
    ...['Refrain from anger', 'Repeat the sounding joy', 'Bridge over the river', 'La La La', 'Praise him (bis)'],
  );
  const verses = fc.array(fc.array(line, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(verses, fc.constantFrom('', 'Title: Vespers\n', 'Title: Vespers\n\n'), (song, header) => {
      const expected = song.map((lines) => lines.join('\n'));
      // Three different chords and no other brackets are a song.
      fc.pre(!['[Am]', '[A]', '[C]'].every((chord) => expected.join().includes(chord)));
      expect(texts(header + expected.join('\n\n'))).toEqual(expected);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each(['(x2, then end)', '(twice then end)', '(then end, 2x)', 'x2 (then end)'])('Chorus %s keeps both', (call) => {
  const again = { label: 'Chorus (then end)', text: 'Stay' };
  expect(read('Chorus', 'Stay', '', 'Star', '', `Chorus ${call}`).verses.slice(2)).toEqual([again, again]);
});
