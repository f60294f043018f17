import { expect, onTestFinished, test } from 'vitest';
import { bearer, cookieOf, openSocket, skippingClock } from '../../support/access.ts';
import { serve, TOKEN } from '../../support/server.ts';

/** The tests' own connections come from loopback, which is believed about whom it speaks for. */
const from = (last, more = {}) => ({ 'X-Forwarded-For': `192.0.2.${last}`, 'User-Agent': 'Tablet', ...more });

async function start(settings) {
  const clock = skippingClock();
  const server = await serve({ clock, ...settings });
  const gone = new AbortController();
  onTestFinished(() => gone.abort());
  const get = (path, headers, method = 'GET') =>
    fetch(`${server.base}/r/main${path}`, { headers, method, signal: gone.signal });
  const socket = (headers) => openSocket(`${server.base}/r/main/socket`, headers);
  const crowd = async () => (await server.api('GET', '/status')).body.crowd;
  return {
    ...server,
    clock,
    get,
    socket,
    crowd,
    status: async (...request) => (await get(...request)).status,
    keyOf: async (role, room = 'main') => bearer((await server.api('POST', `/rooms/${room}/${role}-link`)).body.key),
    /** As a browser does: the page, then its socket with the page's cookie. */
    async visit(headers) {
      const cookie = cookieOf(await get('', headers));
      return { cookie, ...(await socket({ ...headers, ...cookie })) };
    },
  };
}

test('the lists for listening cover every listener’s route, and not the room’s own people', async () => {
  const { base, api, get, status, socket, keyOf } = await start({
    allowListen: ['192.0.2.0/24'],
    denyListen: ['192.0.2.9'],
  });
  const { paths } = (await api('GET', '/openapi.json')).body;
  const guarded = Object.keys(paths).filter((path) => paths[path].get?.['x-access'] === 'listener');
  expect(guarded.length).toBeGreaterThan(10);
  for (const path of guarded) {
    const url = base + path.replace('{room}', 'main').replace(/{\w+}/g, 'x');
    const answer = paths[path].get.responses[101] ? openSocket(url, from(9)) : fetch(url, { headers: from(9) });
    expect([path, (await answer).status]).toEqual([path, 403]);
  }
  expect(await (await get('', from(9))).text()).toMatch(/We cannot let you in[\s\S]+192\.0\.2\.9/);
  await api('POST', '/rooms', { name: 'Other' });
  const keys = [await keyOf('host', 'other'), await keyOf('host'), await keyOf('guest'), bearer(TOKEN)];
  const callers = [{}, from(9), from(1), ...keys.map((key) => from(9, key))];
  expect(await Promise.all(callers.map((headers) => status('', headers)))).toEqual([403, 403, 200, 403, 200, 200, 200]);
  const sockets = await Promise.all(callers.map(socket));
  expect(sockets.map(({ status }) => status)).toEqual([403, 403, 101, 403, 101, 101, 101]);
});

test('the lists for publishing cover both microphones, even the admin’s, and nothing else', async () => {
  const { base, status } = await start({ denyPublish: ['192.0.2.9'] });
  const open = (path, last) => openSocket(`${base}/api/rooms/main/${path}`, from(last, bearer(TOKEN)));
  for (const path of ['microphone?format=webm', 'guest/microphone?format=webm']) {
    const [denied, allowed] = [await open(path, 9), await open(path, 1)];
    await denied.closed;
    expect(denied.messages).toEqual([{ refused: expect.stringContaining('does not let 192.0.2.9 publish') }]);
    await expect.poll(() => allowed.messages).toContainEqual({ onAir: true });
  }
  expect([(await open('meters', 9)).status, await status('', from(9))]).toEqual([101, 200]);
});

test('a full server turns away every kind of newcomer, and no host', async () => {
  const { api, get, status, socket, visit, keyOf, crowd } = await start({ maxListeners: 2 });
  const host = await keyOf('host');
  expect([await status('', from(1), 'HEAD'), (await socket(from(7, host))).status]).toEqual([200, 101]);
  const pages = [await visit(from(1)), await visit(from(2))];
  expect(pages.map(({ status }) => status)).toEqual([101, 101]);

  for (const path of ['', '/embed', '/screen', '/live.m3u8', '/live.mpd', '/live.mp3', '/session/x/index.m3u8']) {
    const { status, headers } = await get(path, from(3));
    expect([path, status, headers.get('retry-after')]).toEqual([path, 503, '10']);
  }
  expect(await (await get('', from(3))).text()).toContain('We are full just now');
  expect([await status('', from(3), 'HEAD'), (await socket(from(3))).status]).toEqual([503, 503]);
  expect([await status('', from(8, host)), (await socket(from(8, host))).status]).toEqual([200, 101]);
  expect(await status('/qr.svg', from(3))).toBe(200);

  // A change of keys has every open socket asked about again.
  await api('POST', '/rooms/main/guest-link');
  expect(await crowd()).toMatchObject({ places: 2, isFull: true, refusals: 10 });
  expect(pages.map(({ socket }) => socket.readyState)).toEqual([1, 1]);
});

test('a page keeps its place through a reload, a dropped socket and a new address, and its household’s twin waits', async () => {
  const { clock, status, socket, visit } = await start({ maxListeners: 2 });
  const [first, second] = [await visit(from(1)), await visit(from(1))];
  expect([first.status, second.status, await status('', from(1))]).toEqual([101, 101, 503]);
  expect(await status('', from(1, first.cookie))).toBe(200);

  first.socket.terminate();
  await first.closed;
  expect([await status('', from(1)), (await socket(from(1))).status]).toEqual([503, 503]);
  clock.skip(10);
  expect((await socket(from(50, first.cookie))).status).toBe(101);

  second.socket.terminate();
  await expect.poll(() => clock.skip(31) ?? status('', from(3)), { interval: 300 }).toBe(200);
});

test('players that are in go on while others wait, and media is never refused', async () => {
  const { clock, get, status, crowd } = await start({ maxListeners: 3 });
  const playlist = `/${(await (await get('/live.m3u8', from(1))).text()).trim().split('\n').at(-1)}`;
  const [dash, mp3] = [await get('/live.mpd', from(2)), await get('/live.mp3', from(1, { 'User-Agent': 'Radio' }))];
  expect([dash.status, mp3.status, await status('/live.m3u8', from(4))]).toEqual([200, 200, 503]);

  await mp3.body.cancel();
  const again = await get('/live.mp3', from(1, { 'User-Agent': 'Radio' }));
  expect([again.status, await status('/live.mpd', from(2))]).toEqual([200, 200]);

  // These could be a cache, asking on behalf of pages that are in.
  const [media] = /[\w.-]+\.m4s/.exec(await (await get(`${playlist}?synced=1`, from(5))).text());
  expect(await status(`/live/${media}`, from(5))).toBe(200);
  expect((await crowd()).isFull).toBe(true);

  // The HLS player has slept through its hold, and finds its place gone to a newcomer.
  clock.skip(31);
  await expect.poll(crowd).toMatchObject({ places: 1 });
  expect([await status('', from(4)), await status('', from(5)), await status('', from(6))]).toEqual([200, 200, 503]);
  expect(await status(playlist, from(1))).toBe(200);
  expect((await crowd()).places).toBe(4);
});

test('no place goes to someone without the passphrase, or at a wrong link', async () => {
  const { base, api, status, crowd } = await start({ maxListeners: 1 });
  await api('PATCH', '/rooms/main', { passphrase: 'still waters' });
  expect([await status('', from(1)), (await fetch(`${base}/r/nowhere`)).status]).toEqual([401, 404]);
  expect((await crowd()).places).toBe(0);
});

test('a cap on bandwidth counts on those who have just come, before they have fetched anything', async () => {
  const { status } = await start({ maxMbps: 1 });
  const answers = await Promise.all(Array.from({ length: 20 }, (_, last) => status('', from(last))));
  // Each is reckoned at 160 kbit/s, and the pages themselves count too.
  expect(answers.filter((answer) => answer === 200).length).toBeOneOf([5, 6]);
});

test('it turns newcomers away while what is really sent is over the cap, and no longer', async () => {
  const { base, clock, status, visit } = await start({ maxMbps: 1 });
  const { cookie } = await visit(from(1));
  expect(await status('', from(2), 'HEAD')).toBe(200);
  for (let bytes = 0; bytes < 2e6; ) {
    const script = await fetch(`${base}/assets/watch.js`, { headers: { 'Accept-Encoding': 'identity' } });
    bytes += (await script.arrayBuffer()).byteLength;
  }
  await expect.poll(() => status('', from(2), 'HEAD')).toBe(503);
  expect(await status('', from(1, cookie))).toBe(200);
  clock.skip(60);
  await expect.poll(() => status('', from(2), 'HEAD')).toBe(200);
});
