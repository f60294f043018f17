import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generate, scratch } from '../support/media.ts';
import { processesInTest, serverInTest, song, writeWav } from '../support/services.ts';
import { collect, sine, synthesise, toneLevel } from '../support/sound.ts';

const TONE = 'sine=440:d=2';
const PICTURE = ['-f', 'lavfi', '-i', 'testsrc=s=64x64:d=2:r=5'];
const stored = (server) => readdirSync(join(server.path, 'files'), { recursive: true }).filter((n) => n !== 'incoming');

test.each([
  ['index-last.m4a', []],
  ['a.flac', ['-ar', '96000']],
  ['a.ogg', ['-ar', '22050']],
  ['a.opus', []],
  ['a.wma', []],
  ['surround.wav', ['-ac', '6']],
  ['video.mp4', [...PICTURE, '-c:v', 'mpeg4']],
  ['wrong-extension.wav', ['-f', 'mp3']],
  ['God’s Love – Gnade é 恩典.mp3', []],
  ['-intro.mp3', []],
])('imports %s', async (name, args) => {
  const server = await serverInTest();
  const { status, body } = await server.upload(await generate(join(scratch(), name), TONE, ...args));
  expect([status, body.title]).toEqual([201, name.replace(/\.\w+$/, '')]);
  expect(Math.abs(body.seconds - 2)).toBeLessThan(0.05);
  expect(toneLevel(await collect(server.library.sound(body.id)), 440)).toBeGreaterThan(-30);
});

test('imports AMR', async () => {
  // Few builds of ffmpeg can encode it, but any bits make a valid frame of 20 ms.
  const frame = Buffer.concat([Buffer.of(0x3c), Buffer.alloc(31, 0x55)]);
  const path = join(scratch(), 'memo.amr');
  writeFileSync(path, Buffer.concat([Buffer.from('#!AMR\n'), ...Array(100).fill(frame)]));
  expect((await (await serverInTest()).upload(path)).body.seconds).toBeCloseTo(2, 1);
});

test('reads the tags and a large cover', async () => {
  const server = await serverInTest();
  const folder = scratch();
  const cover = await generate(join(folder, 'c.png'), 'nullsrc=s=900x900,format=gbrp,noise=alls=100', '-frames', '1');
  const tags = ['-metadata', 'title=Abide\nwith me', '-metadata', 'artist=Chœur'];
  const file = await generate(
    join(folder, 'a.mp3'),
    TONE,
    '-i',
    cover,
    '-map',
    '0',
    '-map',
    '1',
    '-c:v',
    'copy',
    ...tags,
  );
  const { body } = await server.upload(file);
  expect(body).toMatchObject({ title: 'Abide with me', artist: 'Chœur', hasCover: true, seconds: 2 });
  const picture = await fetch(`${server.url}/api/tracks/${body.id}/cover`, { headers: server.headers });
  expect(picture.headers.get('content-type')).toBe('image/png');
  expect(Buffer.from(await picture.arrayBuffer()).equals(readFileSync(cover))).toBe(true);
});

test('a very long title is cut between characters, and the track still plays', async () => {
  const server = await serverInTest();
  const file = await generate(join(scratch(), 'a.flac'), TONE, '-metadata', `title=a${'🕊'.repeat(300)}`);
  expect(server.programmes.openTrack((await server.upload(file)).body.id).title).toBe(`a${'🕊'.repeat(99)}`);
});

test('the length is found by decoding, not taken from the header', async () => {
  const path = await generate(join(scratch(), 'cut.mp3'), 'sine=440:d=10');
  writeFileSync(path, readFileSync(path).subarray(0, readFileSync(path).length / 2));
  expect((await (await serverInTest()).upload(path)).body.seconds).toBeCloseTo(5, 0);
});

test.each([
  ['empty.mp3', (path) => writeFileSync(path, ''), 'is empty'],
  ['notes.mp3', (path) => writeFileSync(path, '%PDF-1.4\nHymns for Sunday\n'.repeat(50)), 'is not an audio file'],
  ['mute.mp4', (path) => generate(path, 'testsrc=s=64x64:d=1', '-c:v', 'mpeg4'), 'has no sound'],
  ['header.wav', (path) => writeWav(path, new Float32Array(0)), 'has no sound'],
  ['nan.wav', (path) => writeWav(path, new Float32Array(9600).fill(Number.NaN)), 'is damaged'],
  [
    'cut.m4a',
    async (path) => writeFileSync(path, readFileSync(await generate(path, TONE)).subarray(0, 9000)),
    'is incomplete',
  ],
])('refuses %s by name and cause, and keeps nothing', async (name, write, cause) => {
  const server = await serverInTest();
  const path = join(scratch(), name);
  await write(path);
  const { status, body } = await server.upload(path);
  expect([status, body.detail]).toEqual([422, expect.stringContaining(`${name} ${cause}`)]);
  expect(stored(server)).toEqual([]);
});

test('an upload that is a playlist opens no other file', async () => {
  const server = await serverInTest();
  const folder = scratch();
  const other = await generate(join(folder, 'other.mp3'), TONE);
  const playlists = [
    `#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:2,\n${other}\n#EXT-X-ENDLIST\n`,
    `ffconcat version 1.0\nfile '${other}'\n`,
  ];
  for (const text of playlists) {
    writeFileSync(join(folder, 'list.mp3'), text);
    const { status, body } = await server.upload(join(folder, 'list.mp3'));
    expect([status, body.detail]).toEqual([422, expect.stringContaining('list.mp3 is a playlist')]);
  }
});

test('refuses what is too large or too long, and keeps nothing', async () => {
  const server = await serverInTest({ limits: { bytes: 100_000, seconds: 5 } });
  const folder = scratch();
  const large = await generate(join(folder, 'large.wav'), TONE);
  expect(await server.upload(large)).toMatchObject({
    status: 413,
    body: { detail: expect.stringContaining('larger than 0.1 MB') },
  });
  await expect(server.library.import('x', new Blob([readFileSync(large)]).stream())).rejects.toThrow('x is larger');
  for (const name of ['long.flac', 'long.aac']) {
    const { status, body } = await server.upload(await generate(join(folder, name), 'anullsrc', '-t', '8'));
    expect([status, body.detail]).toEqual([413, expect.stringContaining(`${name} is longer than 5 seconds`)]);
  }
  expect(stored(server)).toEqual([]);
});

test('the same bytes are stored and measured once, and kept until their last track goes', async () => {
  const server = await serverInTest();
  const path = await generate(join(scratch(), 'a.mp3'), TONE);
  const first = (await server.upload(path)).body;
  const processes = processesInTest();
  expect((await server.upload(path)).body.id).toBe(first.id);
  const second = (await server.upload(path, 'b.mp3')).body;
  expect([second.title, second.seconds, processes.started.length]).toEqual(['b', 2, 0]);
  await server.call('DELETE', `/api/tracks/${first.id}`);
  expect(stored(server)).toHaveLength(1);
  await server.call('DELETE', `/api/tracks/${second.id}`);
  expect(stored(server)).toEqual([]);
});

test('lists, searches and renames', async () => {
  const server = await serverInTest();
  const tone = synthesise(0.1, sine(440, -20));
  const id = await server.add('Grâce infinie', tone);
  await server.add('Be Thou My Vision', tone);
  const titles = async (query) => (await server.call('GET', `/api/tracks${query}`)).body.map(({ title }) => title);
  expect(await titles('')).toEqual(['Be Thou My Vision', 'Grâce infinie']);
  expect(await titles('?q=INFINIE+grace')).toEqual(['Grâce infinie']);
  expect(await titles('?q=%25')).toEqual([]);
  await server.call('PATCH', `/api/tracks/${id}`, { title: "A'); DROP TABLE tracks" });
  expect(await titles('?q=drop')).toEqual(["A'); DROP TABLE tracks"]);
  expect((await server.call('PATCH', `/api/tracks/${id}`, { title: ' ' })).status).toBe(400);
  expect((await server.call('PATCH', '/api/tracks/none', { title: 'A' })).status).toBe(404);
});

test('a track in use is not deleted, and the refusal says where it is used', async () => {
  const server = await serverInTest();
  const id = await server.add('Hymn', 'sine=440:d=0.5');
  const service = await server.compile([song(id)]);
  const session = server.programmes.openTrack(id);
  const { status, body } = await server.call('DELETE', `/api/tracks/${id}`);
  expect([status, body.detail]).toEqual([
    409,
    expect.stringContaining('the service "Evensong" and a session of "Hymn"'),
  ]);
  session.release();
  await server.call('DELETE', `/api/services/${service.id}`);
  expect((await server.call('DELETE', `/api/tracks/${id}`)).status).toBe(204);
});

test('a start deletes what a crash left half received, but not what another process is receiving', async () => {
  const path = scratch();
  const [old, fresh] = ['old', 'fresh'].map((name) => join(path, 'files', 'incoming', name));
  mkdirSync(join(path, 'files', 'incoming'), { recursive: true });
  for (const file of [old, fresh]) appendFileSync(file, 'half');
  utimesSync(old, 0, 0);
  await (await serverInTest({}, path)).close();
  expect([old, fresh].map((file) => existsSync(file))).toEqual([false, true]);
});
