import { readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Cache } from '../../src/services/compile/cache.ts';
import { serviceSchema } from '../../src/services/service.ts';
import { diskFull, fillDatabases } from '../support/disk.ts';
import { decode } from '../support/media.ts';
import { hear, prayer, processesInTest, serverInTest, song } from '../support/services.ts';
import { secondsOf, toneLevel } from '../support/sound.ts';

const tones = (server, ...pitches) => Promise.all(pitches.map((hertz) => server.add(`${hertz}`, `sine=${hertz}:d=1`)));
const HOUR = { kind: 'silence', seconds: 3600, music: true };
const fragments = ({ path }) =>
  readdirSync(join(path, 'cache'), { recursive: true })
    .filter((name) => /^\w+.\d+\.aac$/.test(name))
    .map((name) => join(path, 'cache', name));

test('an edit encodes only the sound that is new', async () => {
  const server = await serverInTest();
  const [a, b, c, d] = await tones(server, 300, 400, 500, 600);
  const { id } = await server.compile([song(a), prayer(c), song(b)]);
  const processes = processesInTest();
  for (const items of [[song(b), song(a), prayer(c)], [song(b)], [song(a, { title: 'Again' }), song(b), song(a)]]) {
    expect((await server.save(items, {}, id)).state).toBe('ready');
  }
  expect((await server.save([song(b), prayer(c)])).state).toBe('ready');
  await server.programmes.openTrack(a).read(0, 10);
  expect(processes.started).toEqual([]);
  expect((await server.compile([song(a), prayer(d), song(b)], {}, id)).state).toBe('ready');
  expect(processes.encoders()).toHaveLength(1);
});

test('a long service plays from any point while it compiles, and an edit stops only what it makes useless', async () => {
  const server = await serverInTest();
  const [hymn] = await tones(server, 300);
  const processes = processesInTest();
  const service = await server.save([HOUR]);
  const [encoder] = processes.encoders();
  expect(getPriority(encoder.pid)).toBeGreaterThan(getPriority());
  const session = server.open(service.id);
  expect(secondsOf(await hear(session, 150_000, 75))).toBe(1.6);
  const { state, progress } = server.services.get(service.id);
  expect([state, progress > 0 && progress < 1]).toEqual(['compiling', true]);

  await server.compile([song(hymn)], {}, service.id);
  expect(secondsOf(await hear(session, 100_000, 75))).toBe(1.6);
  expect(processes.alive()).not.toEqual([]);
  session.release();
  await expect.poll(processes.alive).toEqual([]);
});

test('a failed item names itself and leaves the last good version playing, until it is mended', async () => {
  const server = await serverInTest();
  const [good, bad] = await tones(server, 300, 400);
  const { id, hlsUrl } = await server.compile([song(good)]);
  const path = server.library.pathOf(server.library.get(bad));
  const bytes = readFileSync(path);
  writeFileSync(path, 'damaged on the disk');
  const failed = await server.compile([song(good), prayer(good), prayer(bad)], {}, id);
  expect([failed.state, failed.error]).toEqual([
    'failed',
    expect.stringMatching(/^Item 3: "400" is not an audio file/),
  ]);
  for (const sound of [await decode(hlsUrl), await hear(server.open(id))]) {
    expect([Math.round(secondsOf(sound)), toneLevel(sound, 300) > -25]).toEqual([1, true]);
  }
  await server.library.import('400.wav', new Blob([bytes]).stream());
  expect((await server.compile(failed.items, {}, id)).state).toBe('ready');
});

test('a service that has never compiled cannot be opened, and says why', async () => {
  const server = await serverInTest();
  const [lost] = await tones(server, 300);
  rmSync(server.library.pathOf(server.library.get(lost)));
  const { id } = await server.compile([{ kind: 'silence', seconds: 1, music: true }], { background: lost });
  expect(() => server.open(id)).toThrow('The background: "300" is missing');
});

test('an encoder that is killed is replaced', async () => {
  const server = await serverInTest();
  const [hymn] = await tones(server, 300);
  const processes = processesInTest();
  const { id } = server.services.create(serviceSchema.parse({ title: 'A', items: [song(hymn)] }));
  await expect.poll(processes.encoders, { interval: 1, timeout: 20_000 }).toHaveLength(1);
  processes.encoders().at(-1).kill('SIGKILL');
  expect((await server.settled({ id, state: 'compiling' })).state).toBe('ready');
  expect(processes.encoders()).toHaveLength(2);
});

test('a restart takes up an unfinished compile, and a snapshot outlives its service and tracks', async () => {
  const before = await serverInTest();
  const [a, b] = await tones(before, 300, 400);
  const gone = await before.compile([song(a)]);
  const session = before.open(gone.id);
  const frames = await session.read(0, session.frames);
  session.release();
  before.services.delete(gone.id);
  before.library.delete(a);
  const unfinished = await before.save([prayer(b)]);
  await before.close();

  const after = await serverInTest({}, before.path);
  expect((await after.settled(unfinished)).state).toBe('ready');
  const reopened = after.programmes.reopen(session.snapshot);
  expect([reopened.id, reopened.items]).toEqual([session.id, session.items]);
  expect(Buffer.concat(await reopened.read(0, 1000)).equals(Buffer.concat(frames))).toBe(true);
  expect(() => after.programmes.reopen('{"version":2}')).toThrow('from a newer Evensong');
});

test.each([
  ['cut short', (path) => truncateSync(path, statSync(path).size - 5)],
  ['deleted', (path) => rmSync(path)],
])('a fragment that was %s is made again', async (_, damage) => {
  const server = await serverInTest();
  const programme = server.programmes.openTrack((await tones(server, 300))[0]);
  const whole = Buffer.concat(await programme.read(0, programme.frames));
  damage(fragments(server)[0]);
  expect(Buffer.concat(await programme.read(0, programme.frames)).equals(whole)).toBe(true);
});

test('a service that has left the cache still plays, and one in a session does not leave it', async () => {
  const server = await serverInTest({ cacheBytes: 1 });
  const { id, hlsUrl } = await server.compile([song((await tones(server, 300))[0])]);
  expect(fragments(server)).toEqual([]);
  expect(toneLevel(await decode(hlsUrl), 300)).toBeGreaterThan(-25);
  await hear(server.open(id));
  expect(fragments(server)).toHaveLength(1);
});

const BRIEF = serviceSchema.parse({ title: 'Brief', items: [{ kind: 'silence', seconds: 1 }] });

test.each([
  ['ready', null],
  ['failed', 'The disk is full. Free some space, then save the service again.'],
])('a compile that ends %s on a full disk says so, and that is stored once there is room', async (state, error) => {
  const before = await serverInTest();
  if (error) vi.spyOn(Cache.prototype, 'add').mockRejectedValue(diskFull());
  const { id } = before.services.create(BRIEF);
  const makeRoom = fillDatabases();
  await expect.poll(() => before.services.get(id)).toMatchObject({ state, error });
  makeRoom();
  expect(before.services.search().map((each) => before.services.get(each))).toMatchObject([{ state }]);
  await before.close();
  expect((await serverInTest({}, before.path)).services.get(id)).toMatchObject({ state, error });
});

test('an unfinished compile does not keep the server from starting on a full disk', async () => {
  const before = await serverInTest();
  const { id } = before.services.create(BRIEF);
  await before.close();
  fillDatabases();
  const after = await serverInTest({}, before.path);
  await expect.poll(() => after.services.get(id).state).toBe('ready');
});
