import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EvensongError } from '../../../src/base/errors.ts';
import { read } from '../../support/words.ts';

test.each([
  ['an empty file', ' \n', /no words/],
  ['tags alone', '[ti:Doxology]\n[00:01.00]', /no words/],
  ['rich text', '{\\rtf1\\ansi Amen}', /plain text/],
  ['an endless line', `Amen\n${'a'.repeat(10_001)}`, /^Line 2 .* longer than/],
  ['too many lines', 'Amen\n'.repeat(50_001), /50000 lines/],
  ['too many verses', 'Amen\n\n'.repeat(5001), /more than 5000/],
  ['too many stamps', `${'[00:01]'.repeat(1000)}Amen\n`.repeat(11), /more than 5000/],
  ['repeats that outgrow the file', `Chorus\n${'la '.repeat(1000)}\n${'{chorus}\n'.repeat(200)}{t:La}`, /characters/],
  ['too many bytes', 'Amen\n'.repeat(210_000), /1048576 bytes/],
])('refuses %s', (_what, file, message) => expect(() => read(file)).toThrow(message));

test('any jumble of the formats gives ordered words or an error for a person', () => {
  const pieces = fc.constantFrom(
    ...['\n', '\n', '\n\n', ' ', '1', 'Amen', 'WEBVTT', 'Chorus', 'CCLI Song # 1', '©', '[', ']', '{', '}', '<', '&'],
    ...['[00:01.00]', '[00:09]', '[offset:900]', '00:02.000 --> 00:03.000', '[G]', '{soc}', '{chorus}', '<song>'],
  );
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 14 }), (parts) => {
      try {
        const { cues, verses } = read(parts.join(''));
        const ordered = cues.every(({ start, end = start }, n) => start > (cues[n - 1]?.start ?? -1) && end >= start);
        return ordered && [...cues, ...verses].every(({ text }) => text.trim() !== '');
      } catch (error) {
        return error instanceof EvensongError;
      }
    }),
    { numRuns: 3000 },
  );
});

test.each([
  '0:05 Stay\nWords: they fail me\n0:10 ...and rest',
  '[00:05.00]Stay\nWords: they fail me\n[00:10.00]...and rest',
])('timed words lose nothing: %j', (file) => {
  const { cues } = read(file);
  expect(cues.map(({ text }) => text)).toEqual(['Stay\nWords: they fail me', '...and rest']);
});

test('many lines under many stamps are refused before they fill the memory', () => {
  const file = `${'[00:01.00]'.repeat(900)}Stay\n${'with us this evening\n'.repeat(45_000)}`;
  expect(() => read(file)).toThrow(/characters of words/);
});
