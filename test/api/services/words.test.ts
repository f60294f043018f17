import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { monotonicClock } from '../../../src/base/clock.ts';
import { startServer } from '../../../src/server/server.ts';
import { ffmpeg, scratch } from '../../support/media.ts';
import { apiAt, serve, TOKEN } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';

const post = (server, ...items) => server.api('POST', '/services', { title: 'A', items });
const put = (server, service, change = {}) =>
  server.api('PUT', `/services/${service.id}`, { ...service, items: [{ ...service.items[0], ...change }] });

async function wordsInSession(server, { id }) {
  const { hlsUrl } = (await server.api('PUT', '/rooms/main/session', { service: id, position: 0, playing: true })).body;
  const session = server.rooms.get('main').view().playing;
  expect(hlsUrl).toBeTruthy();
  return (await fetch(`${server.base}/r/main/${session.wordsUrl}`)).json();
}

test('a reference is looked up when it is saved, and again when it changes', async () => {
  const server = await serve();
  const { body, headers } = await post(server, { kind: 'scripture', reference: 'Psalm 117' });
  expect(body.items[0]).toMatchObject({ title: 'Psalm 117', bible: 'kjv', language: 'en' });
  expect(body.items[0].text.split('\n\n')).toHaveLength(2);
  expect((await put(server, body)).headers.get('ETag')).toBe(headers.get('ETag'));
  const changed = await put(server, body, { reference: 'John 11:35' });
  expect(changed.body.items[0]).toMatchObject({ title: 'John 11:35', text: 'Jesus wept.' });
  for (const change of [{ reference: 'Psalm 151' }, { bible: 'none' }, { secondBible: 'none' }]) {
    const refused = await put(server, body, change);
    expect([400, 422]).toContain(refused.status);
    expect(JSON.stringify(refused.body)).toContain('Item 1: ');
  }
});

test('a passage outlasts its Bible, in its service and in a copy', async () => {
  const server = await serve();
  const form = new FormData();
  const verse =
    '<BIBLEBOOK bnumber="43"><CHAPTER cnumber="11"><VERS vnumber="35">Jesús lloró.</VERS></CHAPTER></BIBLEBOOK>';
  const about = '<INFORMATION><title>Prueba</title><language>es</language></INFORMATION>';
  form.set('file', new Blob([`<?xml version="1.0"?><XMLBIBLE>${about}${verse}</XMLBIBLE>`]), 'prueba.xml');
  const { id } = (await server.api('POST', '/bibles', form)).body;
  const { body } = await post(server, { kind: 'scripture', reference: 'John 11:35', secondBible: id });
  expect((await server.api('DELETE', `/bibles/${id}`)).status).toBe(204);
  expect((await put(server, body)).body.items).toEqual(body.items);
  expect((await server.api('POST', '/services', body)).body.items).toEqual(body.items);
  expect((await wordsInSession(server, body))[0].cues).toMatchObject([
    { text: 'Jesus wept.', translation: 'Jesús lloró.' },
  ]);
  expect((await put(server, body, { reference: 'John 11:36' })).status).toBe(422);
});

test('a corrected word reaches listeners, and nothing is encoded for it', async () => {
  const server = await serve();
  const { body } = await post(server, { kind: 'prayer', text: 'Lord, have mersy.\nAll: Amen.', live: true });
  await expect
    .poll(async () => (await server.api('GET', `/services/${body.id}`)).body.state, { timeout: 20000 })
    .toBe('ready');
  expect((await wordsInSession(server, body))[0].cues[0].text).toBe('Lord, have mersy.');
  const fixed = (await put(server, body, { text: 'Lord, have mercy.\nAll: Amen.' })).body;
  expect(fixed).toMatchObject({
    state: 'ready',
    items: [{ title: 'Lord, have mercy.', live: true, start: 2, seconds: 6 }],
  });
  const [{ cues, verses }] = await wordsInSession(server, body);
  expect(verses).toEqual([{ text: 'Lord, have mercy.' }, { text: 'All: Amen.' }]);
  expect(cues).toMatchObject([
    { start: 2, end: cues[1].start, ...verses[0] },
    { end: 8, ...verses[1] },
  ]);
});

test('an item with no title of its own follows its track’s, even after an answer is sent back', async () => {
  const server = await serve();
  const track = await addTone(server, 'Old', 300);
  const { body } = await post(server, { kind: 'song', track });
  await put(server, body);
  await server.api('PATCH', `/tracks/${track}`, { title: 'New' });
  expect((await put(server, body)).body.items[0].title).toBe('New');
  const own = (await put(server, body, { title: 'Mine' })).body.items[0];
  expect([own.title, own.defaultTitle]).toEqual(['Mine', undefined]);
});

test('an item that cannot be played is refused, with the reason', async () => {
  const server = await serve();
  const refusals = [
    [{ kind: 'prayer' }, 'a prayer needs'],
    [{ kind: 'prayer', live: true }, 'needs a title'],
    [{ kind: 'prayer', text: ' \n' }, 'blank'],
    [{ kind: 'prayer', text: 'a'.repeat(20001) }, '20000 characters'],
    [{ kind: 'prayer', reference: 'Psalm 23' }, 'only for scripture'],
    [{ kind: 'song', text: 'La' }, 'not for a song'],
    [{ kind: 'prayer', text: 'Amen', times: [2, 1] }, 'in order'],
  ];
  for (const [item, reason] of refusals) expect(JSON.stringify((await post(server, item)).body)).toContain(reason);
  const many = Array(12).fill({ kind: 'scripture', reference: 'Psalm 119' });
  expect(JSON.stringify((await post(server, ...many)).body)).toContain('150 kB');
  expect((await post(server, { kind: 'song', title: 'Choir', live: true })).body.items[0].seconds).toBe(5);
});

test('only a new data folder gets the starter service, which is not encoded until it is played', async () => {
  async function start(data) {
    const clock = monotonicClock();
    const server = await startServer(
      { data, host: '127.0.0.1', port: 0, rtmpPort: 0 },
      {
        ffmpeg,
        log: pino({ level: 'silent' }),
        clock,
        wallTime: () => clock.now(),
        adminToken: TOKEN,
        starterService: true,
      },
    );
    onTestFinished(() => server.close());
    return { close: server.close, api: apiAt(`http://127.0.0.1:${server.port}`) };
  }
  const data = scratch();
  const first = await start(data);
  const services = (await first.api('GET', '/services')).body;
  expect(services).toMatchObject([{ title: 'Evening prayer', state: 'ready' }]);
  expect(services[0].items[1].text).toContain('my shepherd');
  expect(readdirSync(join(data, 'cache'), { recursive: true })).toEqual(['.unfinished']);
  const playlist = await (await fetch(services[0].hlsUrl)).text();
  const segment = await fetch(new URL(/^[^#\s].*/m.exec(playlist)[0], services[0].hlsUrl));
  expect((await segment.arrayBuffer()).byteLength).toBeGreaterThan(5000);
  await first.api('DELETE', `/services/${services[0].id}`);
  await first.close();
  expect((await (await start(data)).api('GET', '/services')).body).toEqual([]);
});
