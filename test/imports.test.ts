import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';

/** A folder may import from later rows only. docs/architecture.md says what each is for. */
const LAYERS = [
  ['cli', 'index.ts'],
  ['server'],
  ['features'],
  ['api', 'listen'],
  ['rooms'],
  ['ingest', 'mixer', 'video', 'hls', 'sync', 'services'],
  ['http'],
  ['library', 'bibles', 'access'],
  ['contract'],
  ['net', 'ffmpeg', 'store'],
  ['audio'],
  ['base'],
];
/** What the pages may import. */
const FOR_PAGES = /^src\/(contract|base|sync\/(protocol|client))\//;
/** The folders of `test/` that stand for no folder of `src/`. */
const NOT_MIRRORED = /^test\/(fixtures|support|system|web)(\/|$)/;

const slashed = (path) => path.replaceAll(sep, '/');
const folderOf = (path) => path.split('/')[1];
const rowOf = (path) => LAYERS.findIndex((row) => row.includes(folderOf(path)));
const textOf = (path) => readFileSync(path, 'utf8');
const filesIn = (root) =>
  readdirSync(root, { recursive: true }).flatMap((name) => (/\.tsx?$/.test(name) ? slashed(join(root, name)) : []));

/** Imports of types count like any other. */
function importsOf(from) {
  return [...textOf(from).matchAll(/(?:from|import)\s*\(?'([^']+)'/g)].map(([, target]) =>
    target.startsWith('.') ? { from, file: slashed(join(dirname(from), target)) } : { from, package: target },
  );
}

/** Every import that is met by following these ones. */
function reachedFrom(links) {
  const files = new Set(links.flatMap(({ file }) => file ?? []));
  const reached = [];
  for (const from of files) {
    for (const link of importsOf(from)) {
      reached.push(link);
      if (link.file) files.add(link.file);
    }
  }
  return reached;
}

const sources = filesIn('src');
const server = sources.flatMap(importsOf);
const importers = (name) => [
  ...new Set(server.filter((link) => link.package === name).map(({ from }) => folderOf(from))),
];

test('imports point one way', () => {
  const crossing = server.filter(({ from, file }) => file && folderOf(from) !== folderOf(file));
  expect(crossing.length).toBeGreaterThan(100);
  expect(crossing.filter(({ from, file }) => rowOf(from) < 0 || rowOf(file) <= rowOf(from))).toEqual([]);
});

test('no file leads back to itself, even through types', () => {
  const byFile = new Map(sources.map((from) => [from, importsOf(from).flatMap(({ file }) => file ?? [])]));
  const circles = sources.filter((start) => {
    const reached = new Set(byFile.get(start));
    for (const file of reached) for (const next of byFile.get(file)) reached.add(next);
    return reached.has(start);
  });
  expect(circles).toEqual([]);
});

test('features do not import each other, and only the server’s list knows them', () => {
  const featureOf = (path) => /^src\/features\/([^/]+)\//.exec(path)?.[1];
  const entering = server.filter(({ from, file = '' }) => featureOf(file) && featureOf(file) !== featureOf(from));
  // An edge is a program of its own, which is put together as the server is.
  const outsiders = new Set(entering.map(({ from }) => from));
  expect([...outsiders].sort()).toEqual(['src/server/edge-server.ts', 'src/server/features.ts']);
  expect(entering.filter(({ from }) => featureOf(from))).toEqual([]);
});

test('each way in keeps to its own folder', () => {
  const protocolOf = (path) => /^src\/ingest\/([^/]+)\//.exec(path)?.[1];
  const entering = server.filter(({ file = '' }) => protocolOf(file));
  expect(entering.length).toBeGreaterThan(10);
  expect(
    entering.filter(({ from, file }) => folderOf(from) === 'ingest' && protocolOf(from) !== protocolOf(file)),
  ).toEqual([]);
});

test('the pages import only the contract and pure code', () => {
  const shared = filesIn('web')
    .flatMap(importsOf)
    .filter(({ file }) => file?.startsWith('src/'));
  expect(shared.length).toBeGreaterThan(10);
  const isAllowed = (link) => (link.file ? FOR_PAGES.test(link.file) : link.package === 'zod');
  expect([...shared, ...reachedFrom(shared)].filter((link) => !isAllowed(link))).toEqual([]);
});

test('processes, the database and express each have one importer', () => {
  expect(['execa', 'node:child_process', 'libsql', 'express'].map(importers)).toEqual([
    ['ffmpeg'],
    [],
    ['store'],
    ['http'],
  ]);
});

test('SQL is only in stores, and each table is written by one', () => {
  const outside = sources.filter((path) => folderOf(path) !== 'store');
  const withSql = outside.filter((path) => /\b(SELECT|INSERT|UPDATE|DELETE FROM) /.test(textOf(path)));
  expect(withSql.filter((path) => !path.endsWith('-store.ts'))).toEqual([]);
  const written = withSql.flatMap((path) => [
    ...new Set(Array.from(textOf(path).matchAll(/\b(?:INTO|UPDATE|DELETE FROM) ([a-z_]+)/g), ([, table]) => table)),
  ]);
  expect(written).toContain('tracks');
  expect(written.filter((table, index) => written.indexOf(table) !== index)).toEqual([]);
});

test('an exported name means one thing', () => {
  const declaration = /^export (?:async )?(?:function\*?|const|class|interface|type) (\w+)/gm;
  const names = [...sources, ...filesIn('web')].flatMap((path) =>
    Array.from(textOf(path).matchAll(declaration), ([, name]) => name),
  );
  expect(names).toContain('Room');
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

test('no folder but the migrations has more than 15 files directly in it', () => {
  const folders = [...sources, ...filesIn('web')].map((path) => dirname(path));
  const crowded = [...new Set(folders)].filter((folder) => folders.filter((each) => each === folder).length > 15);
  expect(crowded.filter((folder) => folder !== 'src/store/migrations')).toEqual([]);
});

test('the folders of test/ mirror those of src/', () => {
  const folders = new Set(filesIn('test').map((path) => dirname(path)));
  const strays = [...folders].filter(
    (folder) => !NOT_MIRRORED.test(folder) && !existsSync(folder.replace('test', 'src')),
  );
  expect(strays).toEqual([]);
});
