import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import { decodeHTML } from 'entities';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderFeed } from '../../../src/features/podcast/rss.ts';
import { select } from '../../../src/library/words/formats/xml.ts';
import { Database } from '../../../src/store/database.ts';
import { bearer } from '../../support/access.ts';
import { decode, ffmpeg, generate, scratch } from '../../support/media.ts';
import { serve } from '../../support/server.ts';
import { addTone, describeFile, song } from '../../support/services.ts';
import { part, secondsOf, toneLevel } from '../../support/sound.ts';

const PODCAST = '/rooms/main/podcast';
const AWKWARD = 'Tom & "Jerry" <b>]]> é恩🕯';
const python = (script, input = '') => execa('/usr/bin/python3', ['-c', `import feedparser\n${script}`], { input });
const hasFeedparser = await python('').then(Boolean, () => false);

const channelOf = (text) => select(parseXml(text).root, 'channel')[0];
const textOf = (element, name) => select(element, name)[0]?.text;
const filesOf = ({ again }) => readdirSync(join(again.data, 'podcast'));

async function itemsAt(url) {
  return select(channelOf(await (await fetch(url)).text()), 'item').map((item) => ({
    title: textOf(item, 'title'),
    guid: textOf(item, 'guid'),
    date: textOf(item, 'pubDate'),
    ...select(item, 'enclosure')[0].attributes,
  }));
}

/** The podcast, once no episode is being prepared. */
async function settled({ api }, path = PODCAST) {
  const read = async () => (await api('GET', path)).body;
  const states = async () => (await read()).episodes.map(({ state }) => state);
  await expect.poll(states, { timeout: 120_000 }).not.toContain('preparing');
  return read();
}

test('an independent parser finds what Apple requires, and the enclosures are true', async ({ skip }) => {
  skip(!hasFeedparser, 'needs Debian’s python3-feedparser');
  const server = await serve({ wallTime: () => Date.UTC(2027, 2, 7, 9, 5) / 1000 });
  const { api } = server;
  const track = await addTone(server, 'Hymn', 300, 2);
  await api('PATCH', '/rooms/main', { name: 'St Anne & All Saints' });
  await api('PATCH', PODCAST, { description: 'Prayer\u0001 <b>weekly</b>', email: 'a@church.test', language: 'pt_br' });
  const service = (await api('POST', '/services', { title: 'Advent', items: [song(track), song(track)] })).body;
  expect(service.state).toBe('compiling');
  await api('POST', `${PODCAST}/episodes`, { service: service.id });
  await api('POST', `${PODCAST}/episodes`, { track, title: 'Bread & "wine" é恩' });
  const { feedUrl, episodes } = await settled(server);

  const script = `import json, sys
f = feedparser.parse(sys.stdin.buffer.read())
print(json.dumps({'bozo': bool(f.bozo), 'version': f.version, 'feed': f.feed,
  'entries': [{**e, 'enclosures': e.enclosures} for e in f.entries]}))`;
  const response = await fetch(feedUrl);
  expect(response.headers.get('content-type')).toBe('application/rss+xml; charset=utf-8');
  const { feed, entries, ...parsed } = JSON.parse((await python(script, await response.text())).stdout);
  expect(parsed).toEqual({ bozo: false, version: 'rss20' });
  expect(feed).toMatchObject({
    title: 'St Anne & All Saints',
    link: `${server.base}/r/main`,
    language: 'pt-br',
    publisher_detail: { email: 'a@church.test' },
    tags: [{ term: 'Religion & Spirituality' }, { term: 'Christianity' }],
  });
  expect(feed.subtitle).not.toContain('<b>');
  expect(decodeHTML(feed.subtitle)).toBe('Prayer <b>weekly</b>');
  expect(await describeFile(feed.image.href, 'anull')).toMatch(/mjpeg.* 1400x1400/);
  expect((await fetch(feed.image.href, { method: 'HEAD' })).headers.get('last-modified')).toMatch(/GMT$/);
  expect(entries).toMatchObject([
    { id: episodes[0].id, title: 'Bread & "wine" é恩', published: 'Sun, 07 Mar 2027 09:05:00 GMT' },
    { id: episodes[1].id, title: 'Advent', summary: 'Hymn · Hymn' },
  ]);

  for (const { enclosures, itunes_duration, published_parsed } of entries) {
    const [{ href, length, type }] = enclosures;
    expect([href, type, published_parsed.slice(0, 5)]).toEqual([
      expect.stringMatching(/\/\w+\.m4a$/),
      'audio/x-m4a',
      [2027, 3, 7, 9, 5],
    ]);
    const head = Object.fromEntries((await fetch(href, { method: 'HEAD' })).headers);
    expect(head).toMatchObject({ 'content-length': length, 'content-type': type, 'accept-ranges': 'bytes' });
    const whole = Buffer.from(await (await fetch(href)).arrayBuffer());
    const range = await fetch(href, { headers: { Range: 'bytes=100-199' } });
    expect([whole.length, range.status]).toEqual([Number(length), 206]);
    expect(Buffer.from(await range.arrayBuffer())).toEqual(whole.subarray(100, 200));
    const sound = await decode(href);
    expect(Math.ceil(secondsOf(sound))).toBe(Number(itunes_duration));
    expect(toneLevel(part(sound, 0.5, 1.5), 300)).toBeGreaterThan(-25);
  }
});

test('any text at all stays text, in XML that a strict parser accepts', () => {
  const pieces = fc.constantFrom(
    AWKWARD,
    '\0',
    '\v',
    '\uFFFE',
    '\uFFFF',
    '\uD800',
    '&amp;',
    '<!--',
    "'",
    '&'.repeat(900),
  );
  const text = fc
    .array(fc.oneof(pieces, fc.string({ unit: 'binary' })), { maxLength: 6 })
    .map((all) => `a${all.join('')}`);
  const printable = (given) => given.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '');
  fc.assert(
    fc.property(text, (title) => {
      const enclosure = { bytes: 1, seconds: 1, contents: [title] };
      const episodes = [{ id: 'a', title, publishedAt: 0, choice: { service: 's' }, enclosure }];
      const show = { title, description: title, author: title, email: '', language: 'en', episodes };
      const channel = channelOf(renderFeed({ ...show, roomUrl: 'http://a', artworkUrl: 'http://a/a.jpg' }));
      expect(textOf(channel, 'explicit')).toBe('false');
      for (const element of [channel, ...select(channel, 'item')]) {
        expect(printable(textOf(element, 'title'))).toBe(printable(title));
        const description = textOf(element, 'description');
        expect(Buffer.byteLength(description)).toBeLessThanOrEqual(4000);
        expect(description).not.toContain('<');
        expect(printable(title).startsWith(printable(decodeHTML(description)).replace(/…$/, ''))).toBe(true);
      }
    }),
  );
});

test('an episode keeps its sound through an edit until it is updated, and holds what it is made of', async () => {
  const server = await serve();
  const { api } = server;
  const [old, fresh] = [await addTone(server, 'Old', 300), await addTone(server, 'New', 900, 2)];
  const service = (await api('POST', '/services', { title: 'Sunday', items: [song(old)] })).body.id;
  const { id } = (await api('POST', `${PODCAST}/episodes`, { service })).body;
  await api('PUT', `/services/${service}`, { title: 'Sunday', items: [song(fresh)] });
  const { feedUrl, episodes } = await settled(server);
  expect(episodes).toMatchObject([{ state: 'ready', inFeed: true, outdated: true }]);
  const [before] = await itemsAt(feedUrl);
  expect(toneLevel(await decode(before.url), 300)).toBeGreaterThan(-25);
  for (const path of [`/tracks/${old}`, `/services/${service}`]) {
    const detail = expect.stringContaining('the podcast of the room "Evensong"');
    expect(await api('DELETE', path)).toMatchObject({ status: 409, body: { detail } });
  }

  const updating = await api('PATCH', `${PODCAST}/episodes/${id}`, { title: 'Mended', update: true });
  expect(updating.body).toMatchObject({ state: 'preparing', inFeed: true, outdated: false });
  await settled(server);
  const [after] = await itemsAt(feedUrl);
  expect(after).toEqual({ ...before, title: 'Mended', length: String((await (await fetch(after.url)).blob()).size) });
  expect(toneLevel(await decode(after.url), 900)).toBeGreaterThan(-25);
  expect(filesOf(server)).toHaveLength(1);

  await api('DELETE', `${PODCAST}/episodes/${id}`);
  expect([await itemsAt(feedUrl), (await fetch(after.url)).status]).toEqual([[], 404]);
  await expect.poll(() => filesOf(server)).toEqual([]);
  expect((await api('DELETE', `/services/${service}`)).status).toBe(204);
  expect((await api('DELETE', `/tracks/${old}`)).status).toBe(204);
});

test('a restart finishes what was unfinished, makes again what is lost, and keeps the rest', async () => {
  const first = await serve();
  const track = await addTone(first, 'Hymn', 300);
  for (const title of ['Lost', 'Kept']) await first.api('POST', `${PODCAST}/episodes`, { track, title });
  const { feedUrl, episodes } = await settled(first);
  const [kept, lost] = episodes.map(({ id }) => filesOf(first).find((name) => name.startsWith(id)));
  await first.api('POST', `${PODCAST}/episodes`, { track: await addTone(first, 'Unfinished', 900, 2) });
  await first.close();
  rmSync(join(first.again.data, 'podcast', lost));
  writeFileSync(join(first.again.data, 'podcast', 'left by a crash'), '');

  const second = await serve(first.again);
  await settled(second);
  const items = await itemsAt(feedUrl);
  expect(items.map(({ title }) => title)).toEqual(['Unfinished', 'Kept', 'Lost']);
  expect(toneLevel(await decode(items[2].url), 300)).toBeGreaterThan(-25);
  expect(filesOf(second)).toHaveLength(3);
  expect(filesOf(second)).toContain(kept);
});

test('an episode whose sound cannot be made stays out of the feed, and can be tried again', async () => {
  const server = await serve();
  const track = await addTone(server, 'Hymn', 300);
  const folder = join(server.again.data, 'files');
  const file = join(
    folder,
    readdirSync(folder).find((name) => name !== 'incoming'),
  );
  const bytes = readFileSync(file);
  writeFileSync(file, 'damaged');
  const { id } = (await server.api('POST', `${PODCAST}/episodes`, { track })).body;
  const { episodes, feedUrl } = await settled(server);
  expect(episodes).toMatchObject([{ state: 'failed', inFeed: false, error: expect.stringContaining('try again') }]);
  expect(await itemsAt(feedUrl)).toEqual([]);
  writeFileSync(file, bytes);
  await server.api('PATCH', `${PODCAST}/episodes/${id}`, { update: true });
  await expect.poll(() => itemsAt(feedUrl)).toHaveLength(1);
});

test('a private room’s feed works by its signed link alone, and rooms keep to their own', async () => {
  const server = await serve();
  const { api, base } = server;
  const path = '/rooms/vestry/podcast';
  await api('POST', '/rooms', { name: 'Vestry' });
  await api('PATCH', '/rooms/vestry', { passphrase: 'open sesame' });
  const keyOf = async (link) => bearer((await api('POST', `/rooms/${link}-link`)).body.key);
  const [host, guest, stranger] = [await keyOf('vestry/host'), await keyOf('vestry/guest'), await keyOf('main/host')];
  const body = new FormData();
  body.set('file', new Blob([readFileSync(await generate(join(scratch(), 'a.wav'), 'sine=300:d=1'))]), 'a.wav');
  const post = (to, headers, body) => fetch(`${base}/api${to}`, { method: 'POST', headers, body });
  const choice = JSON.stringify({ track: (await (await post('/tracks', host, body)).json()).id });
  expect((await post(`${PODCAST}/episodes`, stranger, choice)).status).toBe(403);
  expect((await post(`${path}/episodes`, host, choice)).status).toBe(201);

  const { feedUrl, artworkUrl } = await settled(server, path);
  const [pass] = /\/k\/\w{32}/.exec(feedUrl);
  const [{ url, guid }] = await itemsAt(feedUrl);
  const statuses = (...urls) => Promise.all(urls.map(async (each) => (await fetch(each)).status));
  const links = [feedUrl, url, artworkUrl];
  expect(await statuses(...links)).toEqual([200, 200, 200]);
  expect(await statuses(...links.map((link) => link.replace(pass, '')))).toEqual([401, 401, 401]);
  expect(await statuses(`${base}/r/main/podcast/${guid}.m4a`)).toEqual([404]);
  expect((await api('DELETE', `${PODCAST}/episodes/${guid}`)).status).toBe(404);
  const forGuest = await (await fetch(feedUrl.replace(pass, ''), { headers: guest })).text();
  expect(textOf(channelOf(forGuest), 'block')).toBe('Yes');
  expect(forGuest).not.toContain(pass);

  await api('PATCH', '/rooms/vestry', { passphrase: 'another' });
  expect(await statuses(...links)).toEqual([401, 401, 401]);
  expect(await itemsAt((await settled(server, path)).feedUrl)).toMatchObject([{ guid }]);
  await api('DELETE', '/rooms/vestry');
  await expect.poll(() => filesOf(server)).toEqual([]);
});

test('a host’s picture becomes square artwork at a new address', async () => {
  const { api } = await serve();
  const put = (bytes) => api('PUT', `${PODCAST}/artwork`, bytes);
  const show = async () => (await api('GET', PODCAST)).body;
  const addresses = new Set([(await show()).artworkUrl]);
  for (const [name, source, middle] of [
    ['wide.jpg', 'color=red:s=600x200', [255, 0, 0]],
    ['clear.png', 'color=blue@0.5:s=301x100,format=rgba', [128, 128, 255]],
  ]) {
    expect((await put(readFileSync(await generate(join(scratch(), name), source, '-frames:v', '1')))).status).toBe(204);
    const { artworkUrl } = await show();
    addresses.add(artworkUrl);
    const args = ['-i', artworkUrl, '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'];
    const { stdout } = await execa(ffmpeg.path, args, { encoding: 'buffer', stripFinalNewline: false });
    expect(stdout).toHaveLength(3 * 1400 * 1400);
    const pixel = (row) => [...stdout.subarray(3 * 1400 * row + 300).subarray(0, 3)];
    expect([...pixel(100), ...pixel(700)]).toEqual(
      [255, 255, 255, ...middle].map((level) => expect.closeTo(level, -1)),
    );
  }
  expect(addresses.size).toBe(3);
  for (const bytes of [Buffer.alloc(0), Buffer.from('<svg/>'), Buffer.from('ffd8ffe0000102', 'hex')]) {
    expect(await put(bytes)).toMatchObject({ status: 422, body: { detail: expect.stringContaining('JPEG or PNG') } });
  }
  const huge = await generate(
    join(scratch(), 'huge.png'),
    'color=s=72x70,format=monob,scale=7200:7000:flags=neighbor',
    '-frames:v',
    '1',
  );
  expect((await put(readFileSync(huge))).status).toBe(422);
  expect((await put(Buffer.alloc(20e6 + 1))).status).toBe(413);
  expect((await show()).hasArtwork).toBe(true);
  await api('DELETE', `${PODCAST}/artwork`);
  expect(await show()).toMatchObject({ hasArtwork: false, artworkUrl: [...addresses][0] });
});

test('bad input, and an episode too many, are refused with the cause', async () => {
  const server = await serve();
  const track = await addTone(server, 'Hymn', 300);
  const database = new Database(join(server.again.data, 'evensong.db'));
  const fill = `INSERT INTO episodes (id, room, track, title, published_at, snapshot)
    SELECT value, 'full', ?, '', 0, '{}' FROM json_each(?)`;
  await server.api('POST', '/rooms', { name: 'Full' });
  database.run(fill, track, JSON.stringify(Array.from({ length: 1000 }, (_, n) => `e${n}`)));
  database.close();
  for (const [method, path, body, status, detail] of [
    ['POST', `${PODCAST}/episodes`, {}, 400, 'either'],
    ['POST', `${PODCAST}/episodes`, { track, service: 's' }, 400, 'either'],
    ['POST', `${PODCAST}/episodes`, { service: 'lost' }, 404, 'no service'],
    ['POST', '/rooms/full/podcast/episodes', { track }, 409, '1000 episodes'],
    ['PATCH', PODCAST, { language: 'English' }, 400, 'language code'],
    ['PATCH', PODCAST, { email: 'vicar' }, 400, 'email'],
    ['PATCH', PODCAST, { description: 'a'.repeat(1001) }, 400, '1000'],
  ]) {
    expect(await server.api(method, path, body)).toMatchObject({
      status,
      body: { detail: expect.stringContaining(detail) },
    });
  }
});
