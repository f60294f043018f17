import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { WordStore } from '../../src/library/words/word-store.ts';
import { openDataFolder } from '../../src/store/folder.ts';
import { decode, generate, scratch } from '../support/media.ts';
import { describeFile, serverInTest } from '../support/services.ts';
import { part, secondsOf, toneLevel } from '../support/sound.ts';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const evensong = (cwd, ...args) => execa(process.execPath, [MAIN, ...args], { cwd, reject: false });

test('import takes files and folders beside a running server, and goes on after a bad file', async () => {
  const server = await serverInTest();
  const folder = scratch();
  mkdirSync(join(folder, 'hymns', 'advent'), { recursive: true });
  await generate(join(folder, '-intro.mp3'), 'sine=300:d=1');
  await generate(join(folder, 'hymns', 'advent', 'O come.flac'), 'sine=400:d=1');
  for (const name of ['cover.jpg', '.DS_Store', 'broken.mp3']) writeFileSync(join(folder, 'hymns', name), 'not sound');
  const { exitCode, stdout, stderr } = await evensong(folder, 'import', '-intro.mp3', 'hymns', '--data', server.path);
  expect(stderr).toMatch(/^\[\d\/3\] broken.mp3 is not an audio file/);
  expect([exitCode, stdout]).toEqual([1, expect.stringMatching(/Imported 2 of 3 .* Passed over 2/)]);
  expect((await server.call('GET', '/api/tracks')).body.map(({ title }) => title)).toEqual(['-intro', 'O come']);
});

test('import brings the words that lie beside a sound file, and a second import undoes no correction', async () => {
  const data = scratch();
  const folder = scratch();
  await generate(join(folder, 'Noël.wav'), 'sine=300:d=1');
  await generate(join(folder, 'Psalm.wav'), 'sine=400:d=1');
  const texts = { ['NOËL.lrc'.normalize('NFD')]: '[00:00.50]Timed', 'Noël.txt': 'Plain', 'Psalm.txt': '' };
  for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), text);
  const { exitCode, stdout, stderr } = await evensong(folder, 'import', '.', '--data', data);
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/^Psalm.txt is empty/)]);
  expect(stdout).toMatch(/Imported 2 of 2 .* Passed over 1/);
  const { database } = openDataFolder(data);
  onTestFinished(() => database.close());
  const store = new WordStore(database);
  const id = /(\w{16}) .* Noël {2}\(words from/.exec(stdout)[1];
  expect(store.get(id, 'words').cues).toEqual([{ start: 0.5, text: 'Timed' }]);

  store.save(id, 'words', { cues: [], verses: [{ text: 'Corrected' }] });
  const again = await evensong(folder, 'import', 'Noël.wav', '--data', data);
  expect([again.exitCode, again.stdout]).toEqual([0, expect.stringContaining('(keeps its words)')]);
  expect(store.get(id, 'words').verses).toEqual([{ text: 'Corrected' }]);
});

test('render writes a service with no server and no data folder, and can keep its fragments', async () => {
  const folder = scratch();
  await generate(join(folder, 'hymn.mp3'), 'sine=300:d=2', '-metadata', 'title=Abide with me');
  await generate(join(folder, 'amen.wav'), 'sine=900:d=1');
  writeFileSync(join(folder, 'a.yaml'), 'items:\n- {kind: song, track: hymn.mp3}\n- {kind: prayer, track: amen.wav}');
  for (const out of ['out.mp3', 'out.m4a']) {
    expect((await evensong(folder, 'render', 'a.yaml', '-o', out, '--cache', 'kept')).exitCode).toBe(0);
    const sound = await decode(join(folder, out));
    expect(secondsOf(sound)).toBeCloseTo(7, 1);
    expect(toneLevel(part(sound, 4.1, 4.9), 900)).toBeCloseTo(-19, 0);
    expect(await describeFile(join(folder, out))).toMatch(/Abide with me[\s\S]*amen/);
  }
  const written = () => readdirSync(join(folder, 'kept'), { recursive: true }).filter((name) => name.endsWith('.aac'));
  const times = () => written().map((name) => statSync(join(folder, 'kept', name)).mtimeMs);
  const before = times();
  await evensong(folder, 'render', 'a.yaml', '-o', 'again.m4a', '--cache', 'kept');
  expect([times(), before.length, existsSync(join(folder, 'again.m4a'))]).toEqual([before, 2, true]);
  expect(existsSync(join(folder, 'data'))).toBe(false);
});

test('render names a missing file and writes nothing', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'a.m3u'), 'lost.mp3');
  const { exitCode, stderr } = await evensong(folder, 'render', 'a.m3u', '-o', 'out.mp3');
  expect([exitCode, stderr, readdirSync(folder)]).toEqual([
    1,
    expect.stringContaining('lost.mp3 is missing'),
    ['a.m3u'],
  ]);
});
