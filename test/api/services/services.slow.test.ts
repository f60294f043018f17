import { expect, test } from 'vitest';
import { decode } from '../../support/media.ts';
import { describeFile, prayer, processesInTest, serverInTest, song } from '../../support/services.ts';
import { part, secondsOf, toneLevel } from '../../support/sound.ts';

const AWKWARD = 'a=b; #1 "é恩" [CHAPTER] \\';

test.each([
  ['downloadUrl', 'audio/mp4', 0],
  ['mp3Url', 'audio/mpeg', 1],
])('%s is one file with tags and chapters, made once and served in ranges', async (field, type, encoders) => {
  const server = await serverInTest();
  const [hymn, amen] = [await server.add('Hymn', 'sine=300:d=2'), await server.add('Amen', 'sine=900:d=1')];
  const service = await server.compile([song(hymn, { title: AWKWARD }), prayer(amen)], { title: `Advent/${AWKWARD}` });
  const url = service[field];
  const processes = processesInTest();
  const ranges = await Promise.all([1, 2].map(() => fetch(url, { headers: { Range: 'bytes=100-199' } })));
  for (const range of ranges) {
    expect([range.status, range.headers.get('content-type'), (await range.arrayBuffer()).byteLength]).toEqual([
      206,
      type,
      100,
    ]);
  }
  const report = await describeFile(url);
  expect(processes.encoders()).toHaveLength(encoders);
  const titles = [...report.matchAll(/title\s+: (.*)/g)].map(([, title]) => title.trim());
  expect(titles.slice(0, 3)).toEqual([`Advent/${AWKWARD}`, AWKWARD, 'Amen']);
  const { start } = service.items[1];
  expect(Number(/Chapter #0:1: start ([\d.]+)/.exec(report)[1])).toBeCloseTo(start, 2);
  const sound = await decode(url);
  expect(secondsOf(sound)).toBeCloseTo(service.seconds, 1);
  expect(toneLevel(part(sound, start - 0.05, start - 0.005), 900)).toBeLessThan(-45);
  expect(toneLevel(part(sound, start + 0.005, start + 0.05), 900)).toBeGreaterThan(-21);
  expect((await fetch(url, { headers: { Range: 'bytes=99999999-' } })).status).toBe(416);
});

test('the link lasts through an edit, and a player that has begun keeps its version', async () => {
  const server = await serverInTest();
  const { id, hlsUrl } = await server.save([song(await server.add('Old', 'sine=300:d=1'))]);
  const files = (await (await fetch(hlsUrl)).text()).match(/\w+\/(init\.mp4|0\.m4s)/g);
  expect((await server.save([song(await server.add('New', 'sine=900:d=1'))], {}, id)).hlsUrl).toBe(hlsUrl);
  expect(toneLevel(await decode(hlsUrl), 900)).toBeGreaterThan(-25);
  const old = await Promise.all(
    files.map(async (file) => Buffer.from(await (await fetch(new URL(file, hlsUrl))).arrayBuffer())),
  );
  expect(toneLevel(await decode(Buffer.concat(old)), 300)).toBeGreaterThan(-25);
});

test('without the token or the link, there is nothing to get', async () => {
  const server = await serverInTest();
  const { id, hlsUrl, downloadUrl } = await server.compile([{ kind: 'silence', seconds: 1 }]);
  const statuses = (...urls) => Promise.all(urls.map(async (url) => (await fetch(new URL(url, server.url))).status));
  expect(await statuses('/api/services', `/api/services/${id}`, '/api/tracks')).toEqual([401, 401, 401]);
  expect(await statuses(hlsUrl, downloadUrl, `/s/${id}/index.m3u8`)).toEqual([200, 200, 404]);
  await server.call('DELETE', `/api/services/${id}`);
  expect(await statuses(hlsUrl, downloadUrl)).toEqual([404, 404]);
});

test('an answer can be sent back as it is, and a bad edit changes nothing', async () => {
  const server = await serverInTest();
  const track = await server.add('Hymn', 'sine=300:d=1');
  const service = await server.compile([song(track), { kind: 'silence', seconds: 1 }]);
  const put = (changes) => server.call('PUT', `/api/services/${service.id}`, { ...service, ...changes });
  expect((await put({})).body).toEqual(service);
  for (const [changes, status, detail] of [
    [{ items: [song(track), song('lost')] }, 422, 'Item 2: there is no track "lost"'],
    [{ background: 'lost' }, 422, 'The background: there is no track'],
    [{ items: [song(track, { trim: { start: 5 } })] }, 400, 'Item 1, "Hymn": the trim leaves nothing'],
    [{ items: [song(track, { gian: 3 })] }, 400, 'gian'],
    [{ items: [{ kind: 'sermon', track }] }, 400, 'items.0.kind'],
    [{ items: [] }, 400, 'at least one item'],
    [{ items: Array(501).fill(song(track)) }, 400, '500'],
    [{ items: Array(25).fill({ kind: 'silence', seconds: 3600 }) }, 413, 'longer than 24 hours'],
  ]) {
    expect(await put(changes)).toMatchObject({ status, body: { detail: expect.stringContaining(detail) } });
  }
  expect((await server.call('GET', '/api/services')).body).toEqual([service]);
});

test('a link can be replaced, even while the service compiles, and the old one is shut at once', async () => {
  const server = await serverInTest();
  const old = await server.save([song(await server.add('Hymn', 'sine=300:d=1'))]);
  const [segment] = (await (await fetch(old.hlsUrl)).text()).match(/\w+\/0\.m4s/);
  const { body: replaced } = await server.call('POST', `/api/services/${old.id}/link`);
  for (const url of [old.hlsUrl, old.downloadUrl, new URL(segment, old.hlsUrl)]) {
    expect((await fetch(url)).status).toBe(404);
  }
  expect((await server.settled(replaced)).hlsUrl).toBe(replaced.hlsUrl);
  expect(toneLevel(await decode(replaced.hlsUrl), 300)).toBeGreaterThan(-25);
  expect((await server.call('POST', '/api/services/lost/link')).status).toBe(404);
});
