import { expect, test } from 'vitest';
import { DraftStore, MAX_DRAFTS } from '../../../web/studio/editing/drafts.ts';

function fakeStorage(entries = {}) {
  const map = new Map(Object.entries(entries));
  return {
    get length() {
      return map.size;
    },
    key: (index) => [...map.keys()].sort()[index],
    getItem: (key) => map.get(key) ?? null,
    setItem: (key, text) => map.set(key, text),
    removeItem: (key) => map.delete(key),
  };
}

test('drafts outlast a reload, and the one changed longest ago makes way', () => {
  const storage = fakeStorage({ 'evensong.draft.torn': '{"val', other: 'not a draft' });
  const before = new DraftStore(() => storage);
  for (let index = 0; index < MAX_DRAFTS; index++) before.set(`words/${index}`, { index });
  before.set('words/0', 'changed');
  new DraftStore(() => storage).set('one more', 1);
  const after = new DraftStore(() => storage);
  expect([0, 1, 2].map((index) => after.get(`words/${index}`))).toEqual(['changed', undefined, { index: 2 }]);
  after.clear();
  expect(new DraftStore(() => storage).keys()).toEqual([]);
  expect(storage.getItem('other')).toBe('not a draft');
});

test('where storage is blocked or full, a draft is still held, and no older one comes back', () => {
  const refuse = () => {
    throw new Error('refused');
  };
  const blocked = new DraftStore(refuse);
  blocked.set('words', 'typed');
  expect(blocked.get('words')).toBe('typed');

  const storage = fakeStorage();
  const full = new DraftStore(() => storage);
  full.set('words', 'old');
  storage.setItem = refuse;
  full.set('words', 'new');
  expect([full.get('words'), new DraftStore(() => storage).get('words')]).toEqual(['new', undefined]);
});
