import fc from 'fast-check';
import { expect, test } from 'vitest';
import { outlineOf } from '../../../src/features/podcast/outline.ts';

const second = fc.nat(40);
const marks = fc
  .uniqueArray(fc.record({ start: second, song: fc.option(fc.constantFrom('A', 'B')) }), { selector: (m) => m.start })
  .map((list) =>
    list
      .toSorted((a, b) => a.start - b.start)
      .map(({ start, song }) => ({
        start,
        item: song ? { id: song, title: song } : undefined,
        words: { cues: [{ text: `from ${start}`, start }], verses: [] },
      })),
  );

test('at every moment, a trimmed recording shows what was shown with that sound, and nothing that was cut', () => {
  const recording = fc.record({ marks, start: second, trimStart: second, seconds: fc.integer({ min: 1, max: 40 }) });
  fc.assert(
    fc.property(recording, (part) => {
      const { items, words, scenes } = outlineOf([part]);
      const heard = new Set();
      for (let time = 0.5; time < part.seconds; time++) {
        const mark = part.marks.findLast(({ start }) => start <= part.trimStart + time);
        const scene = scenes.findLast(({ start }) => start <= part.start + time);
        const cue = mark && { text: `from ${mark.start}`, start: mark.start - part.trimStart + part.start };
        expect([items[scene.item]?.title, words[scene.words]?.cues[0]]).toEqual([mark?.item?.title, cue]);
        if (mark) heard.add(mark);
      }
      expect(words).toHaveLength(heard.size);
    }),
    { seed: 20 },
  );
});

test('an item is listed once however often its words change, and again if it is cued again', () => {
  const mark = (start, id) => ({ start, item: id && { id, title: 'Hymn' } });
  const marks = [mark(1, 'a'), mark(2, 'a'), mark(3), mark(4, 'b')];
  const { items } = outlineOf([{ title: 'Last week', start: 0, trimStart: 0, seconds: 9, marks }]);
  expect(items.map(({ title, start }) => `${start} ${title}`)).toEqual(['0 Last week', '1 Hymn', '4 Hymn']);
});
