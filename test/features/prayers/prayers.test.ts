import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { DATA } from '../../../src/store/folder.ts';
import { cookieOf, enter, skippingClock } from '../../support/access.ts';
import { serve } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';
import { joinRoom } from '../../support/socket.ts';

const DAY = 86_400;
const PRAYERS = '/rooms/main/prayers';

async function church(options = {}) {
  const server = await serve(options);
  const { api, base } = server;
  await api('PATCH', '/rooms/main', { prayers: 'on', waitingMusic: false });
  const post = (path, body, headers = {}) =>
    fetch(base + path, { method: 'POST', body: JSON.stringify(body), headers });
  return {
    ...server,
    post,
    ask: async (text, more = {}) => (await (await post('/r/main/prayers', { text, share: true, ...more })).json()).id,
    show: (id, shown = true) => api('PATCH', `${PRAYERS}/${id}`, { shown }),
    seen: async () => (await fetch(`${base}/r/main/prayers`)).json(),
    kept: async () => (await api('GET', PRAYERS)).body,
    begin: async () => api('PUT', '/rooms/main/session', { track: await addTone(server, 'Hymn', 300, 60) }),
    /** All that a page is sent if it opens now. */
    async greeting() {
      const page = await joinRoom(base);
      await page.settled();
      return JSON.stringify(page.messages);
    },
    onDisk() {
      const { data } = server.again;
      const files = readdirSync(data).filter((name) => name.startsWith(DATA.database) && !name.endsWith('-shm'));
      return files.map((name) => readFileSync(join(data, name), 'latin1')).join();
    },
  };
}

test('the room sees only what its writer shared and the host showed, and only during that service', async () => {
  const { api, base, ask, show, seen, kept, begin, greeting, logged } = await church();
  const shared = await ask('For  the\nharvest\u202e', { name: 'A farmer' });
  const secret = await ask('A private grief', { share: undefined });
  expect((await show(shared)).body.detail).toMatch(/only during a service/);
  await begin();
  expect([await seen(), await greeting()]).toEqual([[], expect.not.stringContaining('harvest')]);

  expect((await api('PATCH', `${PRAYERS}/${secret}`, { shown: true, done: true })).status).toBe(409);
  expect((await api('PATCH', `${PRAYERS}/${secret}`, { share: true })).status).toBe(400);
  await show(shared);
  expect(await seen()).toEqual([{ id: shared, text: 'For the harvest', name: 'A farmer' }]);
  expect(await greeting()).toContain('harvest');
  expect(await greeting()).not.toContain('grief');
  expect(await kept()).toMatchObject([{ shown: true }, { name: null, share: false, shown: false, done: false }]);

  await api('POST', '/rooms', { name: 'Other', prayers: 'on' });
  for (const method of ['PATCH', 'DELETE'])
    expect((await api(method, `/rooms/other/prayers/${shared}`, {})).status).toBe(404);
  expect((await api('GET', '/rooms/other/prayers')).body).toEqual([]);
  expect(await (await fetch(`${base}/r/other/prayers`)).json()).toEqual([]);

  await show(shared, false);
  expect([await seen(), await greeting()]).toEqual([[], expect.not.stringContaining('harvest')]);
  await show(shared);
  await api('POST', '/rooms/main/end');
  expect([await seen(), await greeting()]).toEqual([[], expect.not.stringContaining('harvest')]);
  await begin();
  expect([await seen(), await greeting()]).toEqual([[], expect.not.stringContaining('harvest')]);
  expect(logged.join()).not.toMatch(/harvest|grief|farmer/);
});

test('a request stays up through "Pause and speak", and is timed by the broadcast’s delay', async () => {
  const clock = skippingClock();
  const { api, base, ask, show, seen, begin } = await church({ clock });
  await api('PATCH', '/rooms/main', { delaySeconds: 20 });
  await begin();
  await show(await ask('First'));
  await api('POST', '/rooms/main/speak');
  const before = clock.now();
  await show(await ask('Second'));
  const after = clock.now();
  const page = await joinRoom(base);
  await page.settled();
  const { playing, ended, prayers } = page.last('room');
  expect(prayers.shown.during).toEqual([ended.id, playing.id]);
  const [first, second] = prayers.shown.showings;
  expect(first.from).toBeLessThan(before);
  expect(second.from).toBeGreaterThanOrEqual(before + 20);
  expect(second.from).toBeLessThanOrEqual(after + 20);

  await api('PATCH', '/rooms/main', { prayers: 'off' });
  expect(await seen()).toEqual([]);
});

test('each device that prays counts once, and a count does not send the room again', async () => {
  const { base, post, ask, show, kept, begin } = await church();
  const id = await ask('For peace');
  const pray = async (device) => (await post(`/r/main/prayers/${id}/praying`, { device })).status;
  await begin();
  expect(await pray('a')).toBe(404);
  await show(id);
  const page = await joinRoom(base);
  for (const device of ['a', 'b', 'a', 'c']) expect(await pray(device)).toBe(204);
  await expect.poll(() => page.last('presence').praying).toEqual({ [id]: 3 });
  expect(page.messages.filter(({ type }) => type === 'room')).toHaveLength(1);
  expect(await kept()).toMatchObject([{ praying: 3 }]);
});

test('one device is slowed long before its congregation is, and bad requests are refused', async () => {
  const clock = skippingClock();
  const { api, post, kept } = await church({ clock });
  const send = async (body, headers?) => (await post('/r/main/prayers', body, headers)).status;
  for (const body of [{}, { text: ' \n' }, { text: 'x'.repeat(501) }, { text: 'x', name: 'x'.repeat(41) }])
    expect(await send(body)).toBe(400);
  expect(await send({ text: 'x' }, { Origin: 'http://elsewhere.test' })).toBe(403);

  const statuses = [];
  for (let count = 0; count < 7; count++) statuses.push(await send({ text: 'x', device: 'eager' }));
  expect(statuses).toEqual([201, 201, 201, 201, 201, 429, 429]);
  expect(await send({ text: 'x', device: 'neighbour' })).toBe(201);
  clock.skip(61);
  expect(await send({ text: 'x', device: 'eager' })).toBe(201);

  await api('PATCH', '/rooms/main', { prayers: 'off' });
  expect(await send({ text: 'x' })).toBe(409);
  await api('DELETE', PRAYERS);
  expect(await kept()).toEqual([]);
});

test('a request that is sent again is kept once, as its writer last meant it', async () => {
  const { api, post, ask, show, seen, kept, begin } = await church();
  const resend = { draft: 'a'.repeat(16), device: 'phone' };
  const id = await ask('For peace', resend);
  await begin();
  await show(id);
  for (let count = 0; count < 6; count++) expect(await ask('For peace', resend)).toBe(id);
  expect(await kept()).toMatchObject([{ id, shown: true }]);

  await api('POST', '/rooms', { name: 'Other', prayers: 'on' });
  expect((await post('/r/other/prayers', { text: 'Elsewhere', ...resend })).status).toBe(201);
  await ask('For peace', { ...resend, share: false });
  expect([await seen(), await kept()]).toMatchObject([[], [{ text: 'For peace', share: false }]]);
  await ask('For peace', { ...resend, draft: 'b'.repeat(16) });
  expect(await kept()).toHaveLength(2);
});

test('a locked room takes requests by its passphrase and its signed link', async () => {
  const { api, base, post, room } = await church();
  await api('PATCH', '/rooms/main', { passphrase: 'open sesame' });
  const signed = new URL('prayers', (await room()).hlsUrl).pathname;
  const cookie = cookieOf(await enter(`${base}/r/main`, 'open sesame'));
  const answers = [
    post('/r/main/prayers', { text: 'x' }),
    post('/r/main/prayers', { text: 'x' }, cookie),
    post(signed, { text: 'x' }),
  ];
  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([401, 201, 201]);
});

test('a request outlasts a restart, but not 30 days, its deletion or its room, even in the files', async () => {
  const first = await church();
  await first.ask('Grows old');
  await first.close();
  let days = 29;
  const { api, post, ask, kept, onDisk } = await church({
    ...first.again,
    port: 0,
    wallTime: () => Date.now() / 1000 + days * DAY,
  });
  await api('POST', '/rooms', { name: 'Other', prayers: 'on' });
  await post('/r/other/prayers', { text: 'In another room' });
  const id = await ask('Soon deleted');
  await api('PATCH', `${PRAYERS}/${id}`, { done: true });
  expect(await kept()).toMatchObject([{ text: 'Grows old' }, { done: true }]);
  const waitADay = () => {
    days++;
    return kept();
  };
  for (const [text, remove] of [
    ['Soon deleted', () => api('DELETE', `${PRAYERS}/${id}`)],
    ['In another room', () => api('DELETE', '/rooms/other')],
    ['Grows old', waitADay],
  ]) {
    expect(onDisk().includes(text), text).toBe(true);
    await remove();
    expect(onDisk().includes(text), text).toBe(false);
  }
});

test('a deletion does not wait for a backup, and its traces go afterwards', async () => {
  const { api, ask, kept, onDisk, again } = await church();
  const id = await ask('Soon deleted');
  const backup = new Libsql(join(again.data, DATA.database));
  onTestFinished(() => void backup.close());
  backup.exec('BEGIN; SELECT * FROM prayers');
  expect((await api('DELETE', `${PRAYERS}/${id}`)).status).toBe(204);
  expect(onDisk().includes('Soon deleted')).toBe(true);
  backup.exec('COMMIT');
  await kept();
  expect(onDisk().includes('Soon deleted')).toBe(false);
});

test('the host is told of the Amens of the last five minutes', async () => {
  const clock = skippingClock();
  const { api, base } = await church({ clock });
  const amens = async () => (await api('GET', '/rooms/main/amens')).body;
  for (const name of ['The choir', undefined]) {
    const page = await joinRoom(base);
    page.send({ type: 'status', listening: true, name });
    page.send({ type: 'amen' });
  }
  await expect.poll(amens).toEqual({ count: 2, names: ['The choir'] });
  clock.skip(301);
  expect(await amens()).toEqual({ count: 0, names: [] });
});
