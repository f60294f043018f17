import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';

/** A folder may import from later rows only. docs/architecture.md says why. */
const LAYERS = [
  ['cli', 'index.ts'],
  ['http'],
  ['monitoring'],
  ['inputs', 'outputs', 'podcast', 'mirror', 'edge'],
  ['access'],
  ['rooms'],
  ['ingest', 'mixer', 'video', 'hls', 'sync', 'services'],
  ['library'],
  ['ffmpeg', 'store'],
  ['audio'],
  ['base'],
];

const folderOf = (path) => path.split(sep)[1];
const rowOf = (path) => LAYERS.findIndex((row) => row.includes(folderOf(path)));

function importsIn(root) {
  const files = readdirSync(root, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  return files.flatMap((name) => {
    const from = join(root, name);
    return [...readFileSync(from, 'utf8').matchAll(/(?:from|import)\s*\(?'([^']+)'/g)].map(([, target]) =>
      target.startsWith('.') ? { from, file: join(dirname(from), target) } : { from, package: target },
    );
  });
}

const server = importsIn('src');
const importers = (name) => [
  ...new Set(server.filter((link) => link.package === name).map(({ from }) => folderOf(from))),
];

test('imports point one way', () => {
  const crossing = server.filter(({ from, file }) => file && folderOf(from) !== folderOf(file));
  expect(crossing.length).toBeGreaterThan(100);
  expect(crossing.filter(({ from, file }) => rowOf(from) < 0 || rowOf(file) <= rowOf(from))).toEqual([]);
});

test('processes, the database and express each have one importer', () => {
  expect(['execa', 'node:child_process', 'libsql', 'express'].map(importers)).toEqual([
    ['ffmpeg'],
    [],
    ['store'],
    ['http'],
  ]);
});
