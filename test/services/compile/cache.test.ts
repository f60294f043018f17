import { readdirSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Cache } from '../../../src/services/compile/cache.ts';
import { scratch } from '../../support/media.ts';

const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((letter) => letter.repeat(32));
const add = (cache, key) => cache.add(key, 'file', (path) => writeFile(path, Buffer.alloc(100)));

test('over the limit, what was used longest ago goes, unless it is pinned', async () => {
  const folder = scratch();
  const cache = new Cache(folder, 300);
  cache.pin(a);
  for (const key of [a, b, c]) await add(cache, key);
  await cache.read(b, 'file');
  await add(cache, d);
  await cache.close();
  expect(readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('file'))).toEqual(
    [a, b, d].map((key) => join(key, 'file')),
  );
});

test('a restart finds what was finished, and deletes what a crash left half written', async () => {
  const folder = scratch();
  const crashed = new Cache(folder, 1000);
  await add(crashed, a);
  void crashed.add(b, 'file', (path) => new Promise(() => writeFileSync(path, 'half')));
  expect(readdirSync(join(folder, '.unfinished'))).toHaveLength(1);
  const cache = new Cache(folder, 1000);
  expect([cache.has(a, 'file'), cache.has(b, 'file')]).toEqual([true, false]);
  expect(readdirSync(join(folder, '.unfinished'))).toEqual([]);
});
