import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EvensongError } from '../../../../../src/base/errors.ts';
import { read } from '../../../../support/words.ts';

const USR = `[File]
Type=SongSelect Import File
[S A123]
Title=Sanctus
Author=Writer | Composer
Copyright=Public Domain
Fields=Verse 1/tMisc 1
Words=Holy/nLord/n/t(BRIDGE)/nHosanna`;

const OPENSONG = `<?xml version="1.0"?>
<song><title>Sanctus</title><author>Writer</author><ccli>123</ccli><copyright/>
<presentation>V1 C V2 C</presentation><lyrics>[V]
.G     D
1Ho__ly
2Heaven
;slowly
1Lord
2and earth
[C]
 ...Hosanna|on high||
 10,000 times
---
[T]
 Amen</lyrics></song>`;

const SONGBEAMER = `#LangCount=2
#Title=Sanctus
#(c)=Public Domain
#VerseOrder=Refrain,Vers 1,Refrain,STOP
---
Vers 1
<b>Heilig</b>
Holy
#C leise
Herr
Lord
--
Himmel
Heaven
---
Refrain
##2 Praise
##1 Lob
---
$$M=Segen
Amen`;

test('SongSelect .usr', () => {
  expect(read(USR)).toEqual({
    title: 'Sanctus',
    author: 'Writer, Composer',
    copyright: 'Public Domain',
    ccli: '123',
    cues: [],
    verses: [
      { label: 'Verse 1', text: 'Holy\nLord' },
      { label: 'BRIDGE', text: 'Hosanna' },
    ],
  });
  expect(() => read(USR, '[S A124]')).toThrow(/another song/);
});

test('OpenSong', () => {
  const chorus = [{ label: 'Chorus', text: '...Hosanna\non high' }, { text: '10,000 times' }];
  expect(read(OPENSONG)).toEqual({
    title: 'Sanctus',
    author: 'Writer',
    ccli: '123',
    cues: [],
    verses: [
      { label: 'Verse 1', text: 'Holy\nLord' },
      ...chorus,
      { label: 'Verse 2', text: 'Heaven\nand earth' },
      ...chorus,
      { label: 'Tag', text: 'Amen' },
    ],
  });
});

test('SongBeamer', () => {
  const refrain = { label: 'Refrain', text: 'Lob', translation: 'Praise' };
  expect(read(SONGBEAMER)).toEqual({
    title: 'Sanctus',
    copyright: 'Public Domain',
    cues: [],
    verses: [
      refrain,
      { label: 'Vers 1', text: 'Heilig\nHerr', translation: 'Holy\nLord' },
      { text: 'Himmel', translation: 'Heaven' },
      refrain,
      { label: 'Segen', text: 'Amen' },
    ],
  });
});

test('repeats cannot outgrow the limit', () => {
  expect(() => read(OPENSONG.replace('V1 C', 'C '.repeat(3000)))).toThrow(/more than 5000/);
});

test('a damaged song is read or refused, and never crashes its reader', () => {
  const noise = fc.string({ unit: fc.constantFrom(...'[]#=/tn|-<>,1 \n') });
  fc.assert(
    fc.property(fc.constantFrom(USR, OPENSONG, SONGBEAMER), fc.nat(300), noise, (file, at, text) => {
      try {
        return read(file.slice(0, at) + text + file.slice(at)).verses.every((verse) => verse.text.trim());
      } catch (error) {
        return error instanceof EvensongError;
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
