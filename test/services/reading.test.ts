import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { cutInto, isResponse, passagesOf } from '../../src/contract/reading.ts';
import { Catalogue } from '../../src/rooms/catalogue.ts';
import { parseService } from '../../src/services/file/read.ts';
import { planService } from '../../src/services/plan.ts';
import { lookUpReferences } from '../../src/services/readings/look-up.ts';
import { secondsOfReading, wordsOfReading } from '../../src/services/readings/reading.ts';
import { serviceSchema } from '../../src/services/service.ts';
import { parseSnapshot } from '../../src/services/snapshot.ts';

const SEEDED = { seed: 19, numRuns: 300 };
const textOf = (words) =>
  fc
    .array(fc.tuple(words, fc.constantFrom(' ', ' ', ' ', ' ', ' ', ' ', ', ', '. ', ' ! ', '\n', '\r\n\r\n')), {
      minLength: 1,
      maxLength: 150,
      size: 'max',
    })
    .map((pairs) => pairs.flat().join(''));
const spaced = textOf(fc.constantFrom('Lord', 'All:', 'misericórdia', 'Господи', '주님', 'الرب', '🙏'));
const anyScript = fc.oneof(
  fc.string({ unit: 'binary', size: 'large' }),
  textOf(fc.constantFrom('耶和华是我的牧者，', '「', '」。', '𠮷', 'พระเจ้าทรงเลี้ยงดู', 'a'.repeat(90), '\u3000')),
);
const plan = (...items) =>
  planService(serviceSchema.parse({ title: 'A', items }), () => ({
    ...{ title: 'Take', path: '', hash: 'a', samples: 60 * 48000, levelling: 0 },
  }));

test('passages keep every word, whole and in order', () => {
  const words = (text) => text.split(/\s+/).filter(Boolean);
  fc.assert(
    fc.property(spaced, (text) => void expect(passagesOf(text).flatMap(words)).toEqual(words(text))),
    SEEDED,
  );
});

test('in any script, no character is lost, and a passage is neither blank nor long', () => {
  const bare = (text) => text.replace(/\s/g, '');
  fc.assert(
    fc.property(fc.oneof(spaced, anyScript), fc.integer({ min: 1, max: 9 }), (text, count) => {
      const passages = passagesOf(text);
      expect(bare(passages.join(''))).toBe(bare(text));
      for (const passage of passages) {
        expect(passage.trim()).not.toBe('');
        expect(passage.split('\n').length).toBeLessThanOrEqual(4);
        expect(passage.split('\n').slice(1).some(isResponse)).toBe(false);
      }
      expect([cutInto(text, count).length, bare(cutInto(text, count).join(''))]).toEqual([count, bare(text)]);
    }),
    SEEDED,
  );
  const chinese = passagesOf('耶和华是我的牧者，我必不至缺乏。'.repeat(9));
  expect(chinese).toHaveLength(4);
  for (const passage of chinese) expect(passage).toMatch(/^.{20,50}。$/);
});

test('a response is a passage of its own', () => {
  expect(passagesOf('Lord, in your mercy,\nALL: Hear\nour prayer.\nLeader: Amen.')).toEqual([
    'Lord, in your mercy,',
    'ALL: Hear\nour prayer.',
    'Leader: Amen.',
  ]);
  const responses = [
    'Todos: Amén',
    'Tous : Amen',
    'Alle: Amen',
    'Усі: Амінь',
    '회중: 아멘',
    '会众：阿们',
    'Wote: Amina',
  ];
  expect([...responses, 'الجميع: آمين'].every(isResponse)).toBe(true);
  expect(['All people that on earth do dwell', 'Leader: All: no'].some(isResponse)).toBe(false);
});

test('correcting a spelling or a comma never changes the sound', () => {
  fc.assert(
    fc.property(spaced, fc.integer({ min: 40, max: 300 }), (text, wordsPerMinute) => {
      const idOf = (words) => plan({ kind: 'prayer', text: words, wordsPerMinute }).id;
      expect(idOf(text.replaceAll('Lord', 'Lorrrd').replaceAll(',', ''))).toBe(idOf(text));
    }),
    SEEDED,
  );
});

test('passages follow their times in a take, or else are spread over what is played of it', () => {
  const take = { kind: 'prayer', track: 't', text: 'One two\n\nThree four', trim: { start: 10, end: 30 } };
  const starts = (more) => wordsOfReading(plan({ ...take, ...more }).items[0]).cues.map(({ start }) => start);
  expect([starts({ times: [11, 13] }), starts({}), starts({ times: [11] })]).toEqual([
    [11, 13],
    [10, 20],
    [10, 20],
  ]);
});

test('a second Bible keeps in step where either lacks a verse, or a verse takes two passages', async () => {
  const long = (word) => `${`${word} `.repeat(15)}${word}. `.repeat(2).trim();
  const texts = { one: { 1: long('a'), 2: 'b', 3: 'c', 5: 'e' }, two: { 1: 'A a. A b.', 3: 'C', 4: 'D', 5: 'E' } };
  const passage = async (id) => ({
    ...{ language: id, copyright: `© ${id}`, osis: 'Ps.1' },
    verses: Object.entries(texts[id]).map(([verse, text]) => ({ chapter: 1, verse: Number(verse), text })),
  });
  const items = [{ kind: 'scripture', reference: 'Psalm 1', bible: 'one', secondBible: 'two' }];
  const service = await lookUpReferences(serviceSchema.parse({ title: 'A', items }), { passage });
  const words = wordsOfReading(plan(...service.items).items[0]);
  expect(words.cues.map(({ translation }) => translation)).toEqual(['A a.', 'A b.', undefined, 'C D', 'E']);
  expect(words).toMatchObject({ language: 'one', translationLanguage: 'two', copyright: '© one\n© two' });
});

test('a service file takes words and live items', () => {
  const text = [
    'items:',
    '- kind: prayer',
    '  text: |',
    '    Lord, have mercy.',
    '    All: Amen.',
    '- { kind: prayer, title: Notices, live: yes }',
  ].join('\r\n');
  expect(parseService(text, 'a.yaml').items).toMatchObject([{ text: 'Lord, have mercy.\nAll: Amen.' }, { live: true }]);
});

test('a snapshot from before items had words opens unchanged', () => {
  const spacing = { secondsBefore: 2, secondsBetween: 2, secondsAfter: 2, fadeInSeconds: 2, fadeOutSeconds: 2 };
  const items = [{ kind: 'prayer', track: 't', gain: 0, trim: { start: 0 } }];
  const service = { title: 'A', background: 'default', backgroundVolume: 0.25, ...spacing, items };
  const stored = JSON.stringify({ version: 1, service, tracks: [] });
  expect(JSON.stringify(parseSnapshot(stored))).toBe(stored);
});

test('a text is laid out once, until its pace or its translation changes', () => {
  const text = 'Keep watch with those who work this night.\n\nAnd with those who weep.';
  const versesOf = (more) => wordsOfReading(plan({ kind: 'prayer', live: true, text, ...more }).items[0]).verses;
  const first = versesOf();
  const split = vi.spyOn(String.prototype, 'split');
  const seconds = secondsOfReading(text);
  const splits = split.mock.calls.length;
  split.mockRestore();
  expect([seconds, splits, secondsOfReading(text, 60)]).toEqual([10, 0, 16]);
  expect(versesOf()).toBe(first);
  expect(versesOf({ translation: 'Uno\n\nDos' })[1].translation).toBe('Dos');
});

test('other work gets its turn while a service’s words are laid out', async () => {
  let hadTurn = false;
  setImmediate(() => (hadTurn = true));
  const words = await new Catalogue({}).wordsOf(plan({ kind: 'prayer', text: 'A' }, { kind: 'prayer', text: 'B' }));
  expect([hadTurn, ...words.map(({ cues }) => cues[0].text)]).toEqual([true, 'A', 'B']);
});
