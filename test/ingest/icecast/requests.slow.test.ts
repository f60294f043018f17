import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { AddressRules } from '../../../src/access/address-rules.ts';
import { monotonicClock } from '../../../src/base/clock.ts';
import { acceptFeeds } from '../../../src/ingest/icecast/accept.ts';
import { listen } from '../../../src/server/network.ts';
import { manualClock } from '../../support/clock.ts';
import { basic, church, pictureAndTone, rawClient, send, VIDEO_ROOM } from '../../support/inputs.ts';
import { ffmpeg, generate, quietLog, scratch } from '../../support/media.ts';
import { childrenOf } from '../../support/processes.ts';
import { certificate, findProgram, runProgram } from '../../support/programs.ts';
import { serve } from '../../support/server.ts';
import { join as joinSound, part, secondsOf, toneLevel } from '../../support/sound.ts';
import { flashAndBeep, LONG_GOPS, lipSync, newestSequence, record, tracksOf } from '../../support/video.ts';

const READERS = /ffmpeg.*-protocol_whitelist pipe/;
const toneFile = (name, hertz, seconds) => generate(join(scratch(), name), `sine=${hertz}:d=${seconds}`);

const feed = (room) => room.feedUrl;
const icecast = (mount) => (room) => `icecast://source:${room.streamKey}@${new URL(room.feedUrl).host}/${mount}`;

test.each([
  ['MP3 by PUT, and AAC by POST', [feed, '-method', 'PUT', '-f', 'mp3'], [feed, '-f', 'adts']],
  [
    'WAV with no length, and WebM',
    [feed, '-f', 'wav', '-chunked_post', '0'],
    [feed, '-f', 'webm', '-cluster_time_limit', '1200'],
  ],
  [
    'an Icecast source, new and old',
    [icecast('live'), '-f', 'mp3'],
    [icecast('feed/a.ogg'), '-legacy_icecast', '1', '-f', 'ogg'],
  ],
])('ffmpeg is heard as %s', async (_, ...ways) => {
  const { newRoom, logged } = await church();
  const rooms = await Promise.all(
    ways.map(async ([urlOf, ...format], index) => {
      const room = await newRoom();
      const sender = send(`sine=${400 + 100 * index}:r=48000`, ...format, urlOf(room));
      await room.hears(400 + 100 * index);
      expect(await room.source()).toMatchObject({
        description: `${urlOf === feed ? 'HTTP' : 'Icecast'} from 127.0.0.1`,
        bytes: expect.toSatisfy((bytes) => bytes > 4000),
      });
      sender.kill();
      await expect.poll(room.source).toBeNull();
      return room;
    }),
  );
  await expect.poll(() => childrenOf(READERS)).toEqual([]);
  for (const { streamKey } of rooms) expect(logged.join()).not.toContain(streamKey);
});

test('a picture comes in with its sound, in step', async () => {
  const room = await (await church()).newRoom(VIDEO_ROOM);
  send(flashAndBeep('320x180'), ...LONG_GOPS, '-f', 'mpegts', room.feedUrl);
  await room.shows();
  const { audio, '360p': picture } = await tracksOf(room.hlsUrl);
  async function worstGap() {
    const sequence = await newestSequence(picture);
    const gaps = await lipSync(await record(picture, sequence, 1), await record(audio, sequence, 1));
    return gaps.length > 0 ? Math.max(...gaps.map(Math.abs)) : Number.POSITIVE_INFINITY;
  }
  await expect.poll(worstGap, { interval: 1000 }).toBeLessThan(60);
});

test('a picture that FLV cannot carry is shown too, and a video room takes sound alone', async () => {
  const { newRoom } = await church();
  const [filmed, plain] = [await newRoom(VIDEO_ROOM), await newRoom(VIDEO_ROOM)];
  send(pictureAndTone(500), '-c:v', 'mpeg2video', '-f', 'mpegts', filmed.feedUrl);
  send('sine=700', '-f', 'mp3', plain.feedUrl);
  await Promise.all([filmed.shows(), filmed.hears(500), plain.hears(700)]);
  expect(await childrenOf(READERS)).toHaveLength(3);
});

test('Liquidsoap is heard, plain and chunked, with its titles', async ({ skip }) => {
  const liquidsoap = findProgram('liquidsoap', skip);
  const { newRoom, port } = await church();
  const [plain, chunked] = [await newRoom(), await newRoom()];
  const output = ({ streamKey }, options) =>
    `output.icecast(%mp3, host="127.0.0.1", port=${port}, password="${streamKey}", ${options}, s)`;
  const script = [
    'settings.init.allow_root.set(true)',
    's = insert_metadata(sine(amplitude=0.2, 600.))',
    'thread.run(every=1., {s.insert_metadata([("artist", "Chœur"), ("title", "Ô nuit")])})',
    output(plain, 'mount="église", method="post", encoding="UTF-8"'),
    output(chunked, 'mount="/a.mp3", method="put", chunked=true, encoding="UTF-8"'),
  ];
  runProgram(liquidsoap, [script.join('\n')]);
  await Promise.all([plain.hears(600), chunked.hears(600)]);
  await expect.poll(() => [plain.title(), chunked.title()]).toEqual(['Chœur - Ô nuit', 'Chœur - Ô nuit']);
});

test.for(['plain', 'TLS'])('libshout finds its way in over %s, and names its song', async (kind, { skip }) => {
  const ezstream = findProgram('ezstream', skip);
  const tls = kind === 'TLS' ? await certificate(skip) : undefined;
  const { rooms, port } = await serve(tls);
  const song = await generate(join(scratch(), 'a.mp3'), 'sine=600:d=30', '-metadata', 'title=Abide with me');
  const config = join(scratch(), 'ezstream.xml');
  const trust = tls ? `<protocol>HTTPS</protocol><ca_file>${tls.tlsCert}</ca_file>` : '';
  const server = `<hostname>127.0.0.1</hostname><port>${port}</port><password>${rooms.main.record.streamKey}</password>`;
  const xml = `<ezstream><servers><server>${server}${trust}</server></servers>
    <streams><stream><mountpoint>/live</mountpoint><format>MP3</format></stream></streams>
    <intakes><intake><filename>${song}</filename></intake></intakes></ezstream>`;
  writeFileSync(config, xml, { mode: 0o600 });
  runProgram(ezstream, ['-c', config]);
  await expect.poll(() => rooms.main.view().playing?.titles.at(-1)?.text).toContain('Abide with me');
  await expect.poll(() => rooms.main.broadcast.desk.readings().voice.peak).toBeGreaterThan(0.05);
});

test('old sources are heard whatever their mount point, and under a subpath', async () => {
  const { api, rooms, port } = await serve({ publicUrl: 'http://127.0.0.1/church' });
  const sound = readFileSync(await toneFile('a.mp3', 500, 20));
  const key = rooms.main.record.streamKey;
  const heads = [
    `SOURCE Sainte Th\xe9r\xe8se ICE/1.0\nice-password: ${key}\nice-name: \xe9\x01\n\n`,
    `SOURCE  HTTP/1.0\r\nAuthorization: ${basic(`${key} `)}\r\n\r\n`,
    `PUT /api/live HTTP/1.1\r\nAuthorization: ${basic(key)}\r\nExpect: 100-continue\r\n\r\n`,
    `POST /church/feed/${key} HTTP/1.0\r\n\r\n`,
  ];
  const titles = [
    ['song=Gr%E2ce+%93infinie%94', 'Grâce “infinie”'],
    ['song=Gr%C3%A2ce%0A%3Cb%3E&charset=ISO-8859-1', 'Grâce <b>'],
    ['artist=Caf\xe9&title=Two words', 'Café - Two words'],
    ['song=%D1%EB%E0%E2%E0&charset=windows-1251', 'Слава'],
  ];
  const voice = async () => (await api('GET', '/rooms/main/desk')).body;
  for (const [index, head] of heads.entries()) {
    const { socket, answer } = rawClient(port, head, sound);
    await expect.poll(voice).toMatchObject({ sources: { voice: { bytes: expect.toSatisfy((bytes) => bytes > 0) } } });
    await expect.poll(async () => (await voice()).channels.voice.peak).toBeGreaterThan(0.05);
    expect(answer()).toMatch(index < 3 ? /^(HTTP\/1.1 100 Continue\s+)?HTTP\/1.1 200 OK/ : /^$/);
    const [query, title] = titles[index];
    const path = `${index % 2 ? '/church' : ''}/admin/metadata?mode=updinfo&mount=/x&${query}`;
    const update = rawClient(port, `GET ${path} HTTP/1.0\r\nAuthorization: ${basic(key)}\r\n\r\n`);
    await expect.poll(update.answer).toContain('<return>1</return>');
    expect(rooms.main.view().playing.titles.at(-1).text).toBe(title);
    await rooms.main.broadcast.publishers.voice.vacate();
    await expect.poll(() => socket.closed).toBe(true);
    await expect.poll(async () => (await voice()).channels.voice.peak).toBeLessThan(0.01);
  }
});

test('a refused sender is told why, and bad bytes close their own connection and nothing else', async () => {
  const { newRoom, port, base } = await church();
  const [live, other] = [await newRoom(), await newRoom()];
  send('sine=500', '-f', 'mp3', live.feedUrl);
  await expect.poll(live.source).toBeTruthy();
  const film = readFileSync(await generate(join(scratch(), 'a.ts'), 'testsrc=s=160x90:d=1'));
  const secret = await toneFile('secret.mp3', 900, 1);
  const refusals = [
    [`${base}/feed/wrong`, 'x', 401, 'stream key is wrong'],
    [`${base}/mount`, 'x', 401, 'as the password'],
    [live.feedUrl, 'x', 409, 'already broadcasting'],
    [other.feedUrl, 'not sound', 422, 'cannot be decoded'],
    [other.feedUrl, film, 422, 'has no sound'],
    [other.feedUrl, `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfile:${secret}\n#EXT-X-ENDLIST\n`, 422, 'cannot be'],
  ];
  await live.hears(500);
  for (const [url, body, status, detail] of refusals) {
    const response = await fetch(url, { method: 'PUT', body });
    expect(await response.json()).toMatchObject({ status, detail: expect.stringContaining(detail) });
  }
  const asking = rawClient(port, `PUT /a HTTP/1.1\r\nAuthorization: ${basic('no')}\r\nExpect: 100-continue\r\n\r\n`);
  await expect.poll(asking.answer).toMatch(/^HTTP\/1.1 401 .*WWW-Authenticate: Basic/s);
  const notAFeed = rawClient(port, 'POST /sign-out HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\n\r\n');
  await expect.poll(notAFeed.answer).toMatch(/^HTTP\/1.1 100 Continue\s+HTTP\/1.1 204/);
  const title = await fetch(`${base}/admin/metadata?mode=updinfo&song=x`, { headers: { Authorization: basic('no') } });
  expect([title.status, live.title()]).toEqual([401, undefined]);

  const beginning = fc.constantFrom('SOURCE ', 'SOURCE / ICE/1.0\n', 'PUT / HTTP/1.1\r\n', 'GET /admin/metadata?', '');
  const samples = fc.sample(fc.tuple(beginning, fc.uint8Array({ minLength: 1, maxLength: 200 })), {
    numRuns: 60,
    seed: 7,
  });
  const peers = samples.map(([start, bytes]) => rawClient(port, start, bytes, '\r\n\r\n'));
  const long = rawClient(port, `SOURCE / ICE/1.0\r\nice-name: ${'a'.repeat(20_000)}`);
  await expect.poll(() => [asking, long, ...peers].filter(({ socket }) => !socket.closed)).toEqual([]);
  await live.hears(500);
});

async function bareFeeds({ clock = monotonicClock(), ...timeOuts } = {}) {
  const seen = { pieces: [], titles: [], gone: 0 };
  const sink = {
    sound: (pcm) => seen.pieces.push(pcm),
    title: (text) => text && seen.titles.push(text),
    gone: () => seen.gone++,
  };
  const server = createServer(timeOuts);
  const parts = { ffmpeg, clock, log: quietLog, addresses: new AddressRules({}), links: { http: () => 'http://a' } };
  const feeds = acceptFeeds(server, { ...parts, rooms: { admit: () => sink } });
  server.on('request', (request, response) => feeds.handle(request, response) || request.resume());
  server.on('checkContinue', feeds.handle);
  onTestFinished(() => Promise.all([feeds.close(), server.close().closeAllConnections()]));
  return { seen, port: await listen(server, '127.0.0.1', 0, ''), seconds: () => secondsOf(joinSound(seen.pieces)) };
}

test('a whole file is played at its own pace, to its last moment, and a silent sender is dropped', async () => {
  const clock = manualClock();
  const { seen, port, seconds } = await bareFeeds({ clock });
  const file = readFileSync(await toneFile('a.wav', 500, 12));
  rawClient(port, 'PUT /feed/key HTTP/1.0\r\n\r\n', file).socket.end();
  await expect.poll(seconds).toBeGreaterThan(0);
  for (const second of [5, 10]) {
    clock.advance(5);
    await expect.poll(seconds).toBeGreaterThan(second);
    expect(seconds()).toBeLessThan(second + 1);
  }
  clock.advance(5);
  await expect.poll(() => seen.gone).toBe(1);
  expect(seconds()).toBeCloseTo(12, 2);
  expect(toneLevel(part(joinSound(seen.pieces), 11.9), 500)).toBeGreaterThan(-30);

  const mute = rawClient(port, 'SOURCE / ICE/1.0');
  const silent = rawClient(port, 'PUT /feed/key HTTP/1.1\r\nExpect: 100-continue\r\n\r\n');
  await expect.poll(silent.answer).toContain('100 Continue');
  clock.advance(21);
  await expect.poll(silent.answer).toContain('No sound has arrived for 20 seconds');
  clock.advance(40);
  await expect.poll(() => [silent.socket.closed, mute.socket.closed]).toEqual([true, true]);
});

test('a feed outlasts the time allowed for a request, and no other request does', async () => {
  const { seen, port, seconds } = await bareFeeds({ requestTimeout: 1000, connectionsCheckingInterval: 50 });
  send('sine=500', '-f', 'mp3', `http://127.0.0.1:${port}/feed/key`);
  await expect.poll(seconds).toBeGreaterThan(0);
  const slow = rawClient(port, 'POST /api/tracks HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n');
  await expect.poll(slow.answer).toContain('408');
  const before = seconds();
  await expect.poll(seconds).toBeGreaterThan(before + 0.5);
  expect(seen.gone).toBe(0);
});

test('of a flood of titles, the first few and the last are passed on', async () => {
  const clock = manualClock();
  const { seen, port } = await bareFeeds({ clock });
  const headers = { Authorization: basic('key') };
  await expect
    .poll(rawClient(port, `SOURCE / ICE/1.0\nAuthorization: ${headers.Authorization}\n\n`).answer)
    .toContain('200');
  for (const song of 'abcdef')
    await fetch(`http://127.0.0.1:${port}/admin/metadata?mode=updinfo&song=${song}`, { headers });
  clock.advance(1);
  expect(seen.titles).toEqual(['a', 'b', 'c', 'f']);
});
