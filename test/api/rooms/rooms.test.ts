import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { generate, scratch } from '../../support/media.ts';
import { serve, TOKEN } from '../../support/server.ts';

test('rooms are made, changed, kept across a restart and deleted', async () => {
  const first = await serve();
  const made = await first.api('POST', '/rooms', { name: 'Prière du soir' });
  expect([made.status, made.body]).toMatchObject([
    201,
    {
      id: 'priere-du-soir',
      state: 'idle',
      listeners: 0,
      listenUrl: `${first.base}/r/priere-du-soir`,
      hlsUrl: `${first.base}/r/priere-du-soir/live.m3u8`,
      rtmpUrl: `${first.links.rtmp()}/${made.body.streamKey}`,
      background: 'default',
      delaySeconds: 2,
      video: false,
    },
  ]);
  const ids = [];
  for (const name of ['Prière du soir', '晚祷', '晚祷'])
    ids.push((await first.api('POST', '/rooms', { name })).body.id);
  expect(ids).toEqual(['priere-du-soir-2', 'room', 'room-2']);
  const changed = (await first.api('PATCH', '/rooms/priere-du-soir', { delaySeconds: 7.5, background: null })).body;
  expect(changed).toEqual({ ...made.body, delaySeconds: 7.5, background: null });
  await first.close();

  const { api, room } = await serve(first.again);
  await expect.poll(() => room('priere-du-soir')).toEqual(changed);
  expect([(await api('DELETE', '/rooms/room')).status, (await api('DELETE', '/rooms/main')).status]).toEqual([
    204, 409,
  ]);
  expect((await api('GET', '/rooms')).body.map(({ id }) => id)).toEqual(['main', made.body.id, ids[0], ids[2]]);
});

test('bad input gets problem details that name the cause, and changes nothing', async () => {
  const { api, room } = await serve();
  const before = await room();
  const refusals = [
    [{ name: 'New', delaySeconds: 0.4 }, 400, /delaySeconds/],
    [{ delaySeconds: 0.5, video: true }, 400, /Video needs a delay of at least 1 second/],
    [{ delaySeconds: 31 }, 400, /delaySeconds/],
    [{ name: ' ' }, 400, /name/],
    [{ name: 'New', background: 'nope' }, 400, /no track "nope"/],
    [{ colour: 'red' }, 400, /colour/],
    [Buffer.from('{"name":'), 400, /could not be read/],
    [{ name: 'x'.repeat(300_000) }, 413, /too large/],
  ];
  for (const [body, status, detail] of refusals) {
    const answer = await api('PATCH', '/rooms/main', body);
    expect(answer.headers.get('content-type')).toBe('application/problem+json');
    expect([answer.status, answer.body]).toMatchObject([status, { status, detail: expect.stringMatching(detail) }]);
  }
  expect(await room()).toEqual(before);
  expect((await api('GET', '/rooms/nope')).status).toBe(404);
});

test('the API needs the admin token', async () => {
  const { base } = await serve();
  const status = async (authorization) => (await fetch(`${base}/api/rooms`, { headers: { authorization } })).status;
  const given = ['', 'Bearer ', `Bearer ${TOKEN}x`, `Bearer ${TOKEN}`];
  expect(await Promise.all(given.map(status))).toEqual([401, 401, 401, 200]);
});

test('a background cannot be deleted from under its room', async () => {
  const { api, upload } = await serve();
  const { id } = await upload(await generate(join(scratch(), 'bed.wav'), 'sine=d=1'));
  await api('PATCH', '/rooms/main', { background: id });
  expect((await api('DELETE', `/tracks/${id}`)).body.detail).toContain('the background of the room "Evensong"');
});

test('the listener page keeps a room’s name as text, has only relative URLs, and is light', async () => {
  const { base, api } = await serve();
  await api('PATCH', '/rooms/main', { name: '"><script>alert(1)</script>' });
  for (const path of ['/r/main', '/r/Main/']) {
    const page = await (await fetch(base + path)).text();
    expect(page).not.toContain('<script>alert');
    let script = 0;
    for (const [, url] of page.matchAll(/(?:src|href)="(.*?)"/g)) {
      const response = await fetch(new URL(url, base + path));
      expect([url.slice(0, 3), response.status]).toEqual(['../', 200]);
      if (url.includes('.js')) script += gzipSync(await response.bytes()).length;
    }
    expect(script).toBeGreaterThan(0);
    expect(script).toBeLessThan(200_000);
  }
  expect((await fetch(`${base}/r/nope`)).status).toBe(404);
});

test('text with a NUL or half a character in it is after a restart what the answer said', async () => {
  const before = await serve();
  const text = 'St\0Anne \ud83d';
  const { name } = (await before.api('PATCH', '/rooms/main', { name: text })).body;
  const { author } = (await before.api('PATCH', '/rooms/main/podcast', { author: text })).body;
  await before.close();
  const after = await serve({ data: before.again.data });
  const kept = [(await after.room()).name, (await after.api('GET', '/rooms/main/podcast')).body.author];
  expect([name, author, ...kept]).toEqual(Array(4).fill('St Anne \ufffd'));
});
