import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changedItem, passageChanges } from '../../../web/studio/services/content.ts';
import { matchItems } from '../../../web/studio/services/match-items.ts';
import { mergeService, sideOf, stillClashes, takeTheirSide } from '../../../web/studio/services/merge.ts';

const RUNS = { seed: 16, numRuns: 1000 };
const keysOf = ({ items }) => items.map(({ key }) => key);
const withoutKeys = (items) => items.map(({ key: _, ...item }) => item);
const itemOf = ({ items }, key) => items.find((item) => item.key === key);
const song = (key, gain = 0) => ({ key, kind: 'song', track: key, title: key, gain });
const serviceOf = (items) => ({ settings: { title: 'Evensong', background: null }, items });
const songs = (keys) => serviceOf([...keys].map((key) => song(key)));

const edit = fc.record({
  action: fc.constantFrom('title', 'background', 'add', 'remove', 'move', 'gain', 'kind'),
  at: fc.nat(9),
  value: fc.nat(3),
});

function edited(service, edits, who) {
  const { settings, items } = structuredClone(service);
  for (const [count, { action, at, value }] of edits.entries()) {
    const index = at % (items.length || 1);
    if (action === 'title' || action === 'background') settings[action] = `${action} ${value}`;
    else if (action === 'add') items.splice(at, 0, song(`${who}${count}`));
    else if (!items[index]) continue;
    else if (action === 'remove') items.splice(index, 1);
    else if (action === 'move') items.splice(value, 0, ...items.splice(index, 1));
    else items[index][action] = action === 'gain' ? value : ['song', 'prayer', 'scripture'][value % 3];
  }
  return { settings, items };
}

const versions = fc.tuple(fc.nat(5), fc.array(edit), fc.array(edit)).map(([length, here, there]) => {
  const base = songs('abcde'.slice(0, length));
  return { base, mine: edited(base, here, 'mine'), theirs: edited(base, there, 'theirs') };
});
const always = (holds) => fc.assert(fc.property(versions, holds), RUNS);

test('where only one side changed, or both changed alike, the result is that version', () => {
  always(({ base, mine }) => {
    for (const [here, there] of [
      [mine, base],
      [base, mine],
      [mine, mine],
    ]) {
      expect(mergeService(base, here, there)).toEqual({ content: mine, clashes: [] });
    }
  });
});

test('every value that either side set is in the result, or is their side of a clash', () => {
  always(({ base, mine, theirs }) => {
    const { content, clashes } = mergeService(base, mine, theirs);
    const asTheirs = clashes.reduce((draft, clash) => takeTheirSide(clash, draft, theirs), content);
    for (const [side, result] of [
      [mine, content],
      [theirs, asTheirs],
    ]) {
      const places = [{ field: 'title' }, { field: 'background' }].concat(
        keysOf(side).flatMap((item) => ['kind', 'gain', 'track'].map((field) => ({ item, field }))),
      );
      for (const place of places.filter((place) => sideOf(place, side) !== sideOf(place, base))) {
        expect(sideOf(place, result)).toBe(sideOf(place, side));
      }
    }
    expect(clashes.filter((clash) => !stillClashes(clash, content, theirs))).toEqual([]);
    expect(clashes.filter((clash) => stillClashes(clash, asTheirs, theirs))).toEqual([]);
  });
});

test('no item is doubled, and one is gone exactly when a side removed it and neither changed it', () => {
  always(({ base, mine, theirs }) => {
    const isGone = (key) => {
      const left = [mine, theirs].flatMap((side) => itemOf(side, key) ?? []);
      return left.length < 2 && left.every((item) => JSON.stringify(item) === JSON.stringify(itemOf(base, key)));
    };
    const expected = [...new Set([mine, theirs].flatMap(keysOf))].filter((key) => !isGone(key));
    expect(keysOf(mergeService(base, mine, theirs).content).sort()).toEqual(expected.sort());
  });
});

test('both sides’ orders hold, unless the host is asked or one side alone moved things', () => {
  always(({ base, mine, theirs }) => {
    const { content, clashes } = mergeService(base, mine, theirs);
    const differ = (a, b) => stillClashes('order', a, b);
    if (differ(base, mine)) expect(differ(content, mine)).toBe(false);
    if (differ(base, theirs) && !clashes.includes('order')) expect(differ(content, theirs)).toBe(false);
  });
});

test('items that both added at the end stay in their own runs', () => {
  expect(keysOf(mergeService(songs('a'), songs('amn'), songs('axy')).content).join('')).toBe('axymn');
});

test('an item that is being typed in outlasts its removal elsewhere', () => {
  expect(keysOf(mergeService(songs('ab'), songs('ab'), songs('a'), ['b']).content)).toEqual(['a', 'b']);
});

test('items from the server are recognised however they were moved and changed', () => {
  always(({ base, theirs }) => {
    const keys = matchItems(base.items, withoutKeys(theirs.items), () => 'new').map(({ key }) => key);
    expect(keys).toEqual(keysOf(theirs).map((key) => (itemOf(base, key) ? key : 'new')));
  });
});

test('of two like silences, the one that was changed is told by its place', () => {
  const silence = (key, seconds) => ({ key, kind: 'silence', title: 'Silence', seconds });
  for (const changed of [
    [silence('a', 45), silence('b', 30)],
    [silence('a', 30), silence('b', 45)],
  ]) {
    expect(matchItems([silence('a', 30), silence('b', 30)], withoutKeys(changed), () => 'new')).toEqual(changed);
  }
});

const psalm = (number, more = {}) => ({
  ...{ key: 'a', kind: 'scripture', title: `Psalm ${number}`, defaultTitle: `Psalm ${number}` },
  ...{ reference: `Psalm ${number}`, bible: 'kjv', text: `Words of ${number}`, ...more },
});
const mergeOne = (...items) => mergeService(...items.map((item) => serviceOf([item])));

test('a reading never gets the words of another passage', () => {
  const unread = (number) => psalm(number, { text: undefined });
  // The answer for Psalm 23 comes when the host has already asked for Psalm 121.
  expect(mergeOne(unread(23), unread(121), psalm(23)).content.items).toEqual([unread(121)]);

  const theirs = psalm(91, { secondBible: 'other', translation: 'Palabras' });
  const { content, clashes } = mergeOne(psalm(23), unread(121), theirs);
  expect([content.items, clashes]).toEqual([[unread(121)], [{ field: 'reference', item: 'a' }]]);
  expect(takeTheirSide(clashes[0], content, serviceOf([theirs])).items).toMatchObject([
    { reference: 'Psalm 91', text: 'Words of 91', secondBible: 'other', translation: 'Palabras' },
  ]);
});

test('two recordings of one reading are one choice, and each keeps its times', () => {
  const [mine, theirs] = [psalm(23, { track: 'x', times: [0, 4] }), psalm(23, { track: 'y', times: [0, 6] })];
  const { content, clashes } = mergeOne(psalm(23), mine, theirs);
  expect([content.items, clashes]).toEqual([[mine], [{ field: 'track', item: 'a' }]]);
  expect(takeTheirSide(clashes[0], content, serviceOf([theirs])).items).toEqual([theirs]);
});

test('a title that the host chose wins over one that the server supplied', () => {
  const { content, clashes } = mergeOne(psalm(23), psalm(23, { title: 'The psalm', live: true }), psalm(91));
  expect([content.items, clashes]).toMatchObject([[{ title: 'The psalm', text: 'Words of 91', live: true }], []]);
});

test('items with no track are told apart when they are moved, changed and recorded', () => {
  const prayer = (title, text, more) => ({ kind: 'prayer', title, text, ...more });
  const silence = (seconds) => ({ kind: 'silence', title: 'Silence', seconds });
  const known = [silence(5), prayer('Collect', 'One'), prayer('Grace', 'Two'), psalm(23), psalm(91)];
  const now = [psalm(91, { live: true }), prayer('Thanks', 'Two', { track: 't' }), prayer('Collect', 'Three')];
  const keyed = known.map((item, at) => ({ ...item, key: String(at) }));
  const items = matchItems(keyed, withoutKeys([...now, silence(9)]), () => 'new');
  expect(keysOf({ items })).toEqual(['4', '2', '1', '0']);
});

test('a recording never passes to an unrelated item that took the place of its own', () => {
  const confession = { key: 'a', kind: 'prayer', title: 'Confession', text: 'We confess to you our sins. Amen.' };
  for (const [old, replacement] of [
    [confession, { kind: 'prayer', title: 'Sermon', live: true }],
    [confession, { kind: 'prayer', title: 'Thanks', text: 'We give to you our thanks and praise. Amen.' }],
    [psalm(23, { text: 'The Lord is my shepherd' }), psalm(24, { text: 'The earth is the Lord’s' })],
  ]) {
    const recorded = { ...old, track: 'take', times: [0] };
    const theirs = matchItems([old], withoutKeys([replacement]), () => 'new');
    const { content } = mergeService(serviceOf([old]), serviceOf([recorded]), serviceOf(theirs));
    expect(content.items).toEqual([{ ...replacement, key: 'new' }, recorded]);
  }
});

test.each([
  ['Lrod, keep us safe through this night', 'Lord keep us safe through this night.'],
  ['耶和花是我的牧者，我必不至缺乏。', '耶和华是我的牧者，我必不至缺乏。'],
])('a prayer is recognised when its words, and so its title, are corrected: %s', (before, after) => {
  const prayer = (text) => ({ kind: 'prayer', title: text, text });
  expect(matchItems([{ ...prayer(before), key: 'a' }], [prayer(after)], () => 'new')[0].key).toBe('a');
});

test('a reading loses its recording when its words change, but not for a second Bible', () => {
  const recording = { track: 'take', times: [0, 4], trim: { start: 2, end: 9 } };
  const item = psalm(23, recording);
  const after = (change) => changedItem(item, passageChanges(item, { reference: 'Psalm 23', bible: 'kjv', ...change }));
  for (const { track, times, trim } of [after({ reference: 'Psalm 24' }), after({ bible: 'other' })]) {
    expect([track, times, trim]).toEqual([undefined, undefined, { start: 0 }]);
  }
  expect(after({ secondBible: 'other' })).toMatchObject(recording);
});
