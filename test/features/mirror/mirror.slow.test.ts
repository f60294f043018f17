import { join } from 'node:path';
import { parseBuffer } from 'music-metadata';
import { expect, test } from 'vitest';
import { Mirror } from '../../../src/features/mirror/mirror.ts';
import { Database } from '../../../src/store/database.ts';
import { bearer } from '../../support/access.ts';
import { startBucket } from '../../support/bucket.ts';
import { manualClock } from '../../support/clock.ts';
import { decode } from '../../support/media.ts';
import { serve } from '../../support/server.ts';
import { addTone, song } from '../../support/services.ts';
import { toneLevel } from '../../support/sound.ts';

/** Encoders give way to all other work. */
const COMPILING = { timeout: 120_000 };
const silences = (...lengths) => lengths.map((seconds) => ({ kind: 'silence', seconds }));
const isPlaylist = ({ url }) => url.endsWith('.m3u8');

async function start(bucket, options = {}) {
  const clock = options.clock ?? manualClock();
  const server = await serve({ ...bucket.settings, clock, ...options });
  const { api } = server;
  const storage = async () => (await api('GET', '/storage')).body;
  return {
    ...server,
    clock,
    storage,
    save: async (items, id) => (await api(id ? 'PUT' : 'POST', `/services/${id ?? ''}`, { title: 'A', items })).body,
    publish: async (path) => (await api('PUT', `${path}/copy`)).body,
    reaches: (wanted) => expect.poll(async () => (await storage()).copies[0], COMPILING).toMatchObject(wanted),
  };
}

/** Sample for sample. */
async function expectSameSound(url, otherUrl) {
  const [sound, other] = await Promise.all([decode(url), decode(otherUrl)]);
  expect(sound.length).toBe(other.length);
  expect(sound.findIndex((sample, i) => Math.abs(sample - other[i]) > 1e-6)).toBe(-1);
}

test('a service plays straight from the bucket, and an edit uploads only what is new', async () => {
  const bucket = await startBucket();
  const server = await start(bucket);
  const [a, b, c] = await Promise.all([12, 1, 1].map((seconds, n) => addTone(server, `${n}`, 300 * (n + 1), seconds)));
  const { id, hlsUrl } = await server.save([song(a), song(b), song(a)]);
  expect(bucket.requests).toEqual([]);
  const { url } = await server.publish(`/services/${id}`);
  expect(url).toMatch(new RegExp(`^${bucket.settings.s3PublicUrl}/[0-9a-f]{32}/index\\.m3u8$`));
  expect(hlsUrl).not.toContain(url.split('/').at(-2));
  await server.reaches({ service: id, state: 'ready', progress: 1, url });
  await expectSameSound(url, hlsUrl);
  const playlist = await fetch(url);
  expect(playlist.headers.get('content-type')).toBe('application/vnd.apple.mpegurl');
  const [, second] = (await playlist.text()).match(/^\w.*/gm);
  const { native } = await parseBuffer(
    Buffer.from(await (await fetch(new URL(second, url))).arrayBuffer()),
    'audio/aac',
  );
  const [{ value: stamp }] = native['ID3v2.4'];
  expect([stamp.owner_identifier, Buffer.from(stamp.data).readBigUInt64BE()]).toEqual([
    'com.apple.streaming.transportStreamTimestamp',
    (512n * 1024n * 90_000n) / 48_000n,
  ]);

  const uploadsFor = async (items) => {
    bucket.requests = [];
    await server.save(items, id);
    await server.reaches({ state: 'ready', url });
    return bucket.requests.map((request) => (isPlaylist(request) ? 'playlist' : request.method));
  };
  expect(await uploadsFor([song(b), song(a)])).toEqual(['playlist']);
  expect(await uploadsFor([song(b, { title: 'Renamed' }), song(a)])).toEqual([]);
  expect(await uploadsFor([song(c), song(b)])).toEqual(['PUT', 'playlist']);
  await expectSameSound(url, hlsUrl);

  // Whoever began the version before has three hours to finish it.
  server.clock.advance(3 * 3600 - 60);
  expect(await bucket.keys()).toHaveLength(5);
  server.clock.advance(120);
  await expect.poll(bucket.keys).toHaveLength(3);
  expect(await uploadsFor([song(a)])).toEqual(['PUT', 'PUT', 'playlist']);
  await server.api('DELETE', `/services/${id}`);
  await expect.poll(bucket.keys).toEqual([]);
});

test('upload begins while the service compiles, and one deleted half way leaves nothing', async () => {
  const bucket = await startBucket();
  const server = await start(bucket);
  const { id } = await server.save(silences(1200, 1199));
  const { url } = await server.publish(`/services/${id}`);
  await expect.poll(async () => (await server.storage()).copies[0].progress, COMPILING).toBeGreaterThan(0);
  expect((await server.api('GET', `/services/${id}`)).body.state).toBe('compiling');
  expect((await fetch(url)).status).toBe(404);
  await server.api('DELETE', `/services/${id}`);
  await expect.poll(server.storage, COMPILING).toEqual({ enabled: true, copies: [], removing: 0 });
  expect(await bucket.keys()).toEqual([]);
});

test('a refusal is shown without secrets and tried again, ever later, while the old version plays on', async () => {
  const bucket = await startBucket();
  const server = await start(bucket);
  const { id } = await server.save([song(await addTone(server, 'Old', 300))]);
  const { url } = await server.publish(`/services/${id}`);
  await server.reaches({ state: 'ready' });
  bucket.interfere = () => [403, 'SignatureDoesNotMatch'];
  await server.save([song(await addTone(server, 'New', 900))], id);
  const error = 'The storage answered 403 SignatureDoesNotMatch. Check EVENSONG_S3_SECRET and --s3-region.';
  await server.reaches({ state: 'retrying', error });
  const waits = () => server.logged.flatMap((line) => JSON.parse(line).retrySeconds ?? []);
  for (const [n, seconds] of [2, 4, 8, 16, 32, 64, 128, 256, 300].entries()) {
    await expect.poll(() => waits()[n], { interval: 5 }).toBe(seconds);
    server.clock.advance(seconds);
  }
  await expect.poll(waits).toHaveLength(10);
  expect(server.logged.join()).not.toMatch(new RegExp(`S3RVER|${url.split('/').at(-2)}`));
  expect(toneLevel(await decode(url), 300)).toBeGreaterThan(-25);

  const asked = new Promise((resolve) => {
    bucket.interfere = () => new Promise(resolve);
  });
  server.clock.advance(300);
  await asked;
  server.clock.advance(60);
  await server.reaches({ state: 'retrying', error: expect.stringContaining('cannot be reached (no answer)') });

  bucket.interfere = () => undefined;
  server.clock.advance(300);
  await server.reaches({ state: 'ready', error: null });
  expect(toneLevel(await decode(url), 900)).toBeGreaterThan(-25);
});

test('a restart takes up an upload that hangs, and a removal that failed, where they were', async () => {
  const bucket = await startBucket();
  const first = await start(bucket);
  let passed = 0;
  const release = [];
  bucket.interfere = () => (++passed <= 3 ? undefined : new Promise((resolve) => release.push(resolve)));
  const { id, hlsUrl } = await first.save(silences(...Array.from({ length: 9 }, (_, n) => 0.2 + n / 10)));
  const { url } = await first.publish(`/services/${id}`);
  await expect.poll(() => release.length).toBe(4);
  await expect.poll(async () => (await first.api('GET', `/services/${id}`)).body.state).toBe('ready');
  await first.close();
  expect(bucket.maxAtOnce).toBe(4);
  for (const answer of release) answer([503, 'SlowDown']);

  Object.assign(bucket, { interfere: () => undefined, requests: [] });
  const second = await start(bucket, first.again);
  await second.reaches({ state: 'ready', url });
  expect(bucket.requests).toHaveLength(9 - 3 + 1);
  await expectSameSound(url, hlsUrl);
  await second.close();

  bucket.requests = [];
  const third = await start(bucket, first.again);
  await third.reaches({ state: 'ready' });
  expect(bucket.requests).toEqual([]);
  bucket.interfere = (request) => (isPlaylist(request) ? undefined : [500, 'InternalError']);
  await third.api('DELETE', `/services/${id}/copy`);
  await expect.poll(async () => (await fetch(url)).status).toBe(404);
  expect(await third.storage()).toMatchObject({ copies: [], removing: 1 });
  await third.close();

  bucket.interfere = () => undefined;
  await start(bucket, first.again);
  await expect.poll(bucket.keys).toEqual([]);
});

test('a track’s copy has a new address each time, moves to a new bucket, and goes with the track', async () => {
  const [bucket, next] = [await startBucket(), await startBucket()];
  const first = await start(bucket);
  const track = await addTone(first, 'Recording', 300);
  const path = `/tracks/${track}`;
  const { url: withdrawn } = await first.publish(path);
  expect((await first.publish(path)).url).toBe(withdrawn);
  await first.api('DELETE', `${path}/copy`);
  expect((await first.publish(path)).url).not.toBe(withdrawn);
  await first.reaches({ track, state: 'ready' });
  await expect.poll(bucket.keys).toHaveLength(2);
  await first.close();

  const second = await start(next, first.again);
  await second.reaches({ state: 'ready' });
  expect(toneLevel(await decode((await second.storage()).copies[0].url), 300)).toBeGreaterThan(-25);
  await second.api('DELETE', path);
  second.clock.advance(5);
  await expect.poll(next.keys).toEqual([]);
});

test('a host is not shown the copies of another room, and there is a limit to them', async () => {
  const server = await start(await startBucket());
  await server.api('POST', '/rooms', { name: 'Vestry' });
  const hostOf = async (room) => {
    const headers = bearer((await server.api('POST', `/rooms/${room}/host-link`)).body.key);
    return async (method, path, body) =>
      (await fetch(`${server.base}/api${path}`, { method, headers, body: JSON.stringify(body) })).json();
  };
  const [owner, other] = [await hostOf('vestry'), await hostOf('main')];
  const { id } = await owner('POST', '/services', { title: 'Private', items: silences(0.1) });
  expect((await other('PUT', `/services/${id}/copy`)).status).toBe(403);
  const { url } = await owner('PUT', `/services/${id}/copy`);
  expect((await owner('GET', '/storage')).copies).toMatchObject([{ url }]);
  expect((await other('GET', '/storage')).copies).toEqual([]);
  expect((await server.publish('/tracks/lost')).status).toBe(404);

  const database = new Database(join(server.again.data, 'evensong.db'));
  const folders = JSON.stringify(Array.from({ length: 1999 }, (_, n) => `f${n}`));
  database.run("INSERT INTO copies (folder, bucket) SELECT value, '' FROM json_each(?)", folders);
  database.close();
  const refusal = await server.publish(`/tracks/${await addTone(server, 'One more', 300)}`);
  expect(refusal).toMatchObject({ status: 409, detail: expect.stringContaining('2000 copies') });
});

test('without a bucket it needs nothing and says so; with one it needs a key', async () => {
  expect(new Mirror({ settings: {} }).copies).toBeUndefined();
  const { api } = await serve();
  expect((await api('GET', '/storage')).body).toEqual({ enabled: false, copies: [], removing: 0 });
  expect(await api('PUT', '/services/any/copy')).toMatchObject({
    status: 409,
    body: { detail: expect.stringContaining('--s3-url') },
  });
  await expect(serve({ s3Url: 'http://127.0.0.1/church' })).rejects.toThrow('EVENSONG_S3_KEY_ID');
});
