import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MarkWriter } from '../../../src/rooms/recording/mark-writer.ts';
import { readMarks } from '../../../src/rooms/recording/marks.ts';
import { quietLog, scratch } from '../../support/media.ts';

/** When listeners hear the broadcast's first frame. */
const HEARD = 1000;
const verse = (text) => ({ cues: [], verses: [{ text }] });
const line = (text, start, end) => ({ text, start, end });
const programme = {
  title: 'Vespers',
  items: [
    { title: 'Hymn', start: 0, seconds: 10 },
    { title: 'Collect', start: 10, seconds: 5, live: true },
  ],
};
const WORDS = [
  { cues: [line('one', 0, 4), line('two', 4, 10)], verses: [] },
  { cues: [line('Let us pray', 10, 15)], verses: [] },
];

/** Records the stretches `[from, to]` of a broadcast, with nothing between them. */
async function record({ plan, slides = [] }, ...stretches) {
  const timelines = plan?.map(([at, position, rate]) => ({ at: HEARD + at, position, rate }));
  const view = {
    kind: 'broadcast',
    plan: [{ at: HEARD, position: 77, rate: 1 }],
    cued: plan ? [{ ...programme, plan: timelines }] : [],
    slides: slides.map((slide) => ({ ...slide, at: HEARD + slide.at })),
  };
  const broadcast = { encodedSeconds: 0, view: () => view, cues: { begun: () => [{ id: 'cue', programme }] } };
  const path = join(scratch(), 'marks');
  const writer = new MarkWriter({ path, broadcast, wordsOf: async () => WORDS, log: quietLog });
  let seconds = 0;
  for (const [from, to] of stretches) {
    for (broadcast.encodedSeconds = from; broadcast.encodedSeconds < to; broadcast.encodedSeconds += 0.25) {
      writer.look(seconds);
      seconds += 0.25;
    }
  }
  await writer.settled();
  return { path, marks: await readMarks(path) };
}

test('verses are timed in the recording, which leaves out the time that the host was away', async () => {
  const slides = [
    { at: 12, words: verse('first') },
    { at: 30, words: verse('unheard') },
    { at: 62, words: verse('last') },
  ];
  const { marks, path } = await record(
    { slides: [...slides, { at: 40 }].sort((a, b) => a.at - b.at) },
    [10, 20],
    [60, 70],
  );
  expect(marks).toEqual([{ start: 2, words: verse('first') }, { start: 10 }, { start: 12, words: verse('last') }]);
  appendFileSync(path, '{"start":19,"wor');
  expect(await readMarks(path)).toEqual(marks);
});

test('a cue’s words follow its pauses, its seeks, a clearing and its live items', async () => {
  const plan = [
    [2, 0, 1],
    [7, 5, 0],
    [9, 1, 1],
    [18, 10, 0],
  ];
  const { marks } = await record({ plan, slides: [{ at: 15, isClear: true, item: 0 }] }, [0, 25]);
  const [hymn, collect] = [
    { id: 'cue/0', title: 'Hymn' },
    { id: 'cue/1', title: 'Collect' },
  ];
  expect(marks).toEqual([
    { start: 2, item: hymn, words: { cues: [line('one', 2, 6), line('two', 6, 12)], verses: [] } },
    { start: 7, item: hymn, words: { cues: [line('two', 7)], verses: [] } },
    { start: 9, item: hymn, words: { cues: [line('one', 8, 12), line('two', 12, 18)], verses: [] } },
    { start: 15, item: hymn },
    { start: 18, item: collect, words: verse('Let us pray') },
  ]);
});

test('the words of one recording are bounded', async () => {
  const slides = Array.from({ length: 10 }, (_, at) => ({ at, words: verse('a'.repeat(900_000)) }));
  expect((await record({ slides }, [0, 10])).marks).toHaveLength(4);
});
