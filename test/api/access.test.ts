import { openAsBlob, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAX_WRONG_GUESSES } from '../../src/access/guess-limiter.ts';
import { bearer, cookieOf, enter, openSocket, signIn } from '../support/access.ts';
import { manualClock } from '../support/clock.ts';
import { decode, generate, scratch } from '../support/media.ts';
import { serve, TOKEN } from '../support/server.ts';
import { levelOf } from '../support/sound.ts';
import { tracksOf } from '../support/video.ts';

const statusOf = async (url, headers = {}, method = 'GET') => (await fetch(url, { method, headers })).status;
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, i) => make(i)));

test('a signed link plays in ffmpeg, is kept from shared caches, and opens its own room alone', async () => {
  const { base, api, upload } = await serve();
  await api('POST', '/rooms', { name: 'Other', passphrase: 'amen' });
  const { hlsUrl, listenUrl } = (await api('PATCH', '/rooms/main', { name: 'Hidden name', passphrase: 'amen' })).body;
  expect(await (await fetch(listenUrl)).text()).not.toContain('Hidden name');
  expect(levelOf(await decode(hlsUrl, '-t', '1'))).toBeGreaterThan(-60);
  const init = (await tracksOf(hlsUrl)).audio.replace('.m3u8', '.mp4');
  expect((await fetch(init)).headers.get('cache-control')).toMatch(/^private/);
  expect(await statusOf(hlsUrl.replace('/r/main', '/r/other'))).toBe(401);
  expect(await statusOf(hlsUrl.replace(/\/r\/.*/, '/api/rooms/main'))).toBe(403);
  expect(await statusOf(`${base}/r/MAIN/live.m3u8`)).toBe(401);

  const track = await upload(await generate(join(scratch(), 'a.wav'), 'sine=d=60'));
  const session = (await api('PUT', '/rooms/main/session', { track: track.id })).body;
  expect(levelOf(await decode(session.hlsUrl, '-t', '1'))).toBeGreaterThan(-40);
});

test('changing the passphrase shuts out cookies, links and open sockets, but setting it again does not', async () => {
  const { base, api, room } = await serve();
  await api('PATCH', '/rooms/main', { waitingMusic: false });
  const early = await openSocket(`${base}/r/main/socket`);
  await api('PATCH', '/rooms/main', { passphrase: 'Green Pastures' });
  await early.closed;
  const cookie = cookieOf(await enter(`${base}/r/main`, ' green  pastures'));
  const page = (await room()).hlsUrl.replace('/live.m3u8', '');
  const listener = await openSocket(`${base}/r/main/socket`, cookie);
  const admin = await openSocket(`${base}/r/main/socket`, bearer(TOKEN));

  await api('PATCH', '/rooms/main', { passphrase: 'Green Pastures' });
  expect([await statusOf(`${base}/r/main`, cookie), await statusOf(page)]).toEqual([200, 200]);
  await api('PATCH', '/rooms/main', { passphrase: 'still waters' });
  await listener.closed;
  expect([await statusOf(`${base}/r/main`, cookie), await statusOf(page)]).toEqual([401, 401]);
  expect((await enter(`${base}/r/main`, 'green pastures')).status).toBe(401);
  expect(admin.socket.readyState).toBe(admin.socket.OPEN);
  await api('PATCH', '/rooms/main', { passphrase: null });
  expect(await statusOf(`${base}/r/main`)).toBe(200);
});

test('cookies and links outlive a restart, the start-up link does not, and no secret is stored or logged', async () => {
  const first = await serve();
  const { base, api, again } = first;
  const startUpKey = first.studioUrl.split('#key=')[1];
  const admin = cookieOf(await signIn(base, startUpKey));
  const { key } = (await api('POST', '/rooms/main/host-link')).body;
  await api('PATCH', '/rooms/main', { passphrase: 'stillwaters' });
  const listener = cookieOf(await enter(`${base}/r/main`, 'stillwaters'));
  const files = readdirSync(again.data).filter((name) => name.startsWith('evensong.db'));
  const kept = [...files.map((name) => readFileSync(join(again.data, name), 'latin1')), ...first.logged].join();
  expect(kept).toContain('scrypt:');
  for (const secret of [
    TOKEN,
    startUpKey,
    key,
    'stillwaters',
    admin.Cookie.split('=')[1],
    listener.Cookie.split('=')[1],
  ]) {
    expect(kept).not.toContain(secret);
  }
  await first.close();

  const { base: after } = await serve({ data: again.data });
  expect(await statusOf(`${after}/api/rooms`, admin)).toBe(200);
  expect(await statusOf(`${after}/api/rooms/main`, bearer(key))).toBe(200);
  expect([await statusOf(`${after}/r/main`, listener), await statusOf(`${after}/r/main`)]).toEqual([200, 401]);
  expect((await signIn(after, startUpKey)).status).toBe(401);
});

test('revoking a link, or deleting its room, disconnects whoever has it', async () => {
  const { base, api } = await serve();
  await api('POST', '/rooms', { name: 'Youth' });
  const [guest, host] = await times(2, async (i) =>
    bearer((await api('POST', `/rooms/youth/${i ? 'host' : 'guest'}-link`)).body.key),
  );
  const monitor = await openSocket(`${base}/api/rooms/youth/guest/monitor`, guest);
  const meters = await openSocket(`${base}/api/rooms/youth/meters`, host);
  await api('DELETE', '/rooms/youth/guest-link');
  await monitor.closed;
  expect((await (await fetch(`${base}/api/rooms`, { headers: host })).json()).map(({ id }) => id)).toEqual(['youth']);
  await api('DELETE', '/rooms/youth');
  await meters.closed;
  await api('POST', '/rooms', { name: 'Youth' });
  expect(await statusOf(`${base}/api/rooms/youth`, host)).toBe(401);
});

test('a congregation behind one address gets in with its mistakes, while a guesser there is made to wait', async () => {
  const clock = manualClock();
  const { base, api } = await serve({ clock });
  await api('PATCH', '/rooms/main', { passphrase: 'shepherd' });
  const tryIt = async (guess, headers?) => (await enter(`${base}/r/main`, guess, headers)).status;
  const arrivals = await times(300, (i) => tryIt(i % 3 === 2 ? `sheperd${i}` : 'Shepherd'));
  expect(arrivals.filter((status) => status === 303)).toHaveLength(200);
  expect(new Set(await times(100, () => tryIt('sheppard')))).toEqual(new Set([401]));
  const cookie = cookieOf(await enter(`${base}/r/main`, 'shepherd'));

  const guesses = await times(100, (i) => tryIt(`guess ${i}`));
  expect(guesses.filter((status) => status === 401)).toHaveLength(MAX_WRONG_GUESSES);
  expect(await tryIt('shepherd')).toBe(429);
  expect(await statusOf(`${base}/r/main`, cookie)).toBe(200);
  expect(await tryIt('shepherd', { 'X-Forwarded-For': '192.0.2.7' })).toBe(303);
  clock.advance(61);
  expect(await tryIt('shepherd')).toBe(303);
});

test('guessing the admin token is limited, and a signed-in browser is not held up by it', async () => {
  const { base } = await serve({ clock: manualClock() });
  const cookie = cookieOf(await signIn(base, TOKEN));
  await times(MAX_WRONG_GUESSES, (i) => statusOf(`${base}/api/rooms`, bearer(`guess${i}`)));
  expect([await statusOf(`${base}/api/rooms`, bearer(TOKEN)), await statusOf(`${base}/api/rooms`, cookie)]).toEqual([
    429, 200,
  ]);
});

test('a cookie counts only from our own pages', async () => {
  const { base } = await serve();
  const answer = await signIn(base, TOKEN);
  expect(answer.headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Lax$/);
  const from = (Origin) => ({ ...cookieOf(answer), Origin });
  const reopen = (headers) => statusOf(`${base}/api/rooms/main/reopen`, headers, 'POST');
  const meters = async (headers) => (await openSocket(`${base}/api/rooms/main/meters`, headers)).status;
  expect([await reopen(from(base)), await meters(from(base))]).toEqual([200, 101]);
  for (const origin of ['http://elsewhere.test', 'http://127.0.0.1:1', 'null']) {
    expect([await reopen(from(origin)), await meters(from(origin))], origin).toEqual([403, 403]);
    expect((await signIn(base, TOKEN, { Origin: origin })).status).toBe(403);
  }
  expect(await reopen({ ...bearer(TOKEN), Origin: 'http://elsewhere.test' })).toBe(200);
  const policy = (await fetch(`${base}/studio`)).headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none'; script-src 'self'; .*frame-ancestors 'none'$/);
});

test('a host may play what the admin added, change only their own, and not see another room’s', async () => {
  const { base, api, upload } = await serve();
  await api('POST', '/rooms', { name: 'Youth' });
  const hostOf = async (room) => {
    const headers = bearer((await api('POST', `/rooms/${room}/host-link`)).body.key);
    return async (method, path, body?) => {
      const response = await fetch(`${base}/api${path}`, {
        method,
        headers,
        body: body instanceof FormData ? body : JSON.stringify(body),
      });
      return { status: response.status, body: await response.json() };
    };
  };
  const [main, youth] = [await hostOf('main'), await hostOf('youth')];
  const file = await generate(join(scratch(), 'Shared.wav'), 'sine=d=0.2');
  const shared = await upload(file);
  const addAs = async (host, name) => {
    const form = new FormData();
    form.set('file', await openAsBlob(file), name);
    return (await host('POST', '/tracks', form)).body;
  };
  const own = await addAs(youth, 'Private.wav');
  expect(await addAs(youth, 'Shared.wav')).toMatchObject({ id: shared.id, editable: false });
  const listed = async (host) => (await host('GET', '/tracks')).body.map(({ title, editable }) => [title, editable]);
  expect(await listed(youth)).toEqual([
    ['Private', true],
    ['Shared', false],
  ]);
  expect((await main('PATCH', `/tracks/${shared.id}`, { title: 'Mine' })).status).toBe(403);
  expect((await main('PATCH', '/rooms/main', { background: shared.id })).status).toBe(200);

  const service = (await youth('POST', '/services', { title: 'Ours', items: [{ kind: 'song', track: own.id }] })).body;
  const uses = [
    ['PATCH', '/rooms/main', { background: own.id }],
    ['PUT', '/rooms/main/session', { service: service.id }],
    ['PUT', '/rooms/main/cue', { track: own.id }],
    ['PUT', '/rooms/main/verse', { track: own.id, verse: 0 }],
    ['POST', '/rooms/main/schedule', { track: own.id, at: '2099-01-01T00:00:00Z' }],
    ['POST', '/services', { title: 'Theirs', items: [{ kind: 'song', track: own.id }] }],
  ];
  for (const use of uses) expect((await main(...use)).status, use[1]).toBe(403);
  await api('DELETE', '/rooms/youth');
  expect([await listed(main), (await main('GET', '/services')).body]).toEqual([[['Shared', false]], []]);
});
