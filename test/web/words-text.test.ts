import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wordsText } from '../../web/studio/library/words-text.ts';
import { read, stanzas, timedLines } from '../support/words.ts';

const CREDITS = {
  title: 'Evening hymn',
  author: 'Words: Thomas Ken',
  copyright: 'Public domain\n© The choir',
  ccli: '123',
};

test('words that are opened in the studio and saved again are unchanged', () => {
  fc.assert(
    fc.property(stanzas, timedLines, (lines, timed) => {
      const verses = lines.map((verse, index) => ({ label: `Verse ${index + 1}`, text: verse.join('\n') }));
      const cues = timed.map(({ text }, index) => ({ start: index * 59.99, text }));
      for (const words of [
        { cues: [], verses, ...CREDITS },
        { cues, verses: [], ...CREDITS },
      ]) {
        const once = read(wordsText(words));
        expect(once).toMatchObject({
          ...words,
          cues: words.cues.map(({ start, text }) => ({ start: expect.closeTo(start), text })),
        });
        expect(read(wordsText(once))).toEqual(once);
      }
    }),
  );
});
