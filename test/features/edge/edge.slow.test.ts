import { once } from 'node:events';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { shipped, startNginx } from '../../../bench/support/nginx.ts';
import { freePort } from '../../../bench/support/ports.ts';
import { startRedis } from '../../../bench/support/redis.ts';
import { monotonicClock } from '../../../src/base/clock.ts';
import { startEdge } from '../../../src/server/edge-server.ts';
import { bearer, openSocket } from '../../support/access.ts';
import { useBrowser } from '../../support/browser.ts';
import { generate, scratch } from '../../support/media.ts';
import { pitch, press, sees } from '../../support/pages.ts';
import { findProgram } from '../../support/programs.ts';
import { testScope } from '../../support/scope.ts';
import { serve, TOKEN } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';

const open = await useBrowser();
const PASSWORD = 'hush-hush';
const health = async ({ base }) => (await fetch(`${base}/healthz`)).status;

/** A server, Redis, and two edges whose clocks are seconds out. */
async function parish(skip, lists = {}) {
  findProgram('redis-server', skip);
  const [scope, port] = [testScope(), await freePort()];
  const runRedis = () => startRedis(scope, port, '--requirepass', PASSWORD);
  const redisUrl = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  const redis = runRedis();
  const server = await serve({ redisUrl });
  await server.api('PATCH', '/rooms/main', { waitingMusic: false });
  const log = pino({}, { write: (line) => server.logged.push(line) });
  const edges = [];
  for (const skew of [7, -4]) {
    const clock = monotonicClock(Date.now() / 1000 + skew);
    const edge = await startEdge({ host: '127.0.0.1', port: 0, redisUrl, ...lists }, { clock, log });
    onTestFinished(() => edge.close());
    edges.push({ ...edge, base: `http://127.0.0.1:${edge.port}` });
  }
  for (const edge of edges) await expect.poll(() => health(edge)).toBe(200);
  const hymn = async (hertz) =>
    (await server.upload(await generate(join(scratch(), 'a.flac'), `sine=${hertz}:d=60:r=8000`))).id;
  return { scope, server, edges, redis, redisUrl, runRedis, hymn };
}

test('pages on two edges and on the server are one congregation, on one clock', async ({ skip }) => {
  const { server, edges, hymn } = await parish(skip);
  const pages = await Promise.all([...edges, server].map(({ base }) => joinRoom(base)));
  for (const [index, page] of pages.entries())
    page.send({ type: 'status', listening: true, name: `Pew ${index}`, trailing: index });
  for (const page of pages) {
    await expect.poll(() => page.last('presence')?.names.toSorted()).toEqual(['Pew 0', 'Pew 1', 'Pew 2']);
    expect([page.last('presence').listeners, page.last('hello').boot]).toEqual([3, server.rooms.boot]);
    const before = Date.now() / 1000;
    await page.settled();
    expect(page.last('pong').time).toBeGreaterThan(before - 0.1);
    expect(page.last('pong').time).toBeLessThan(Date.now() / 1000 + 0.1);
  }
  expect((await server.api('GET', '/rooms/main/listeners')).body.map(({ trailing }) => trailing).toSorted()).toEqual([
    0, 1, 2,
  ]);

  for (const page of [...pages, pages[0]]) page.send({ type: 'amen' });
  const amens = ({ messages }) => messages.reduce((sum, { type, count }) => sum + (type === 'amen' ? count : 0), 0);
  await expect.poll(() => pages.map(amens)).toEqual([3, 3, 3]);
  await server.api('PUT', '/rooms/main/session', { track: await hymn(440) });
  await server.api('PUT', '/rooms/main/session', { playing: false });
  await pages[2].settled();
  for (const page of pages) await expect.poll(() => page.last('room')).toEqual(pages[2].last('room'));

  await edges[0].close();
  await expect.poll(() => pages[1].last('presence').listeners).toBe(2);
  await server.api('POST', '/rooms', { name: 'Chapel' });
  await expect.poll(async () => (await openSocket(`${edges[1].base}/r/chapel/socket`)).status).toBe(101);
  const visitor = await joinRoom(edges[1].base, 'Chapel');
  visitor.send({ type: 'status', listening: true });
  await expect.poll(() => visitor.last('room')?.playing?.kind).toBe('broadcast');
  await Promise.all([once(visitor.socket, 'close'), server.api('DELETE', '/rooms/chapel')]);
});

test('a page on an edge sees a shown request and who is praying, and is counted as attending', async ({ skip }) => {
  const { server, edges, hymn } = await parish(skip);
  const post = (path, body) => fetch(`${server.base}/r/main/${path}`, { method: 'POST', body: JSON.stringify(body) });
  await server.api('PATCH', '/rooms/main', { prayers: 'on' });
  await server.api('PUT', '/rooms/main/session', { track: await hymn(440), playing: false });
  const page = await joinRoom(edges[0].base);
  page.send({ type: 'status', listening: true });
  await post('prayers', { text: 'A private grief' });
  const { id } = await (await post('prayers', { text: 'For peace', share: true })).json();
  await server.api('PATCH', `/rooms/main/prayers/${id}`, { shown: true });
  await expect.poll(() => page.last('room')?.prayers?.shown?.showings[0]?.words.text).toBe('For peace');
  await post(`prayers/${id}/praying`, { device: 'phone' });
  await expect.poll(() => page.last('presence').praying).toEqual({ [id]: 1 });

  const figures = async () => (await server.api('GET', '/rooms/main/attendance')).body;
  await expect.poll(figures).toMatchObject([{ mostAtOnce: 1 }]);
  await post('attendance', { attendanceId: page.last('room').attendanceId, device: 'phone', people: 3 });
  expect(await figures()).toMatchObject([{ devices: 1, people: 3 }]);

  await server.api('POST', '/rooms/main/end');
  await expect.poll(() => page.last('room').prayers).toEqual({});
  const late = await joinRoom(edges[0].base);
  await late.settled();
  expect(JSON.stringify(late.messages)).not.toContain('For peace');
  expect(JSON.stringify(page.messages)).not.toContain('grief');
});

test('an edge keeps a locked room locked, and obeys the lists of addresses', async ({ skip }) => {
  const { server, edges } = await parish(skip, { denyListen: ['192.0.2.0/24'] });
  const [{ base }] = edges;
  const statusOf = async (path, headers) => {
    const { status, socket } = await openSocket(`${base}${path}/socket`, headers);
    socket?.terminate();
    return status;
  };
  const lock = async (passphrase) =>
    /\/k\/\w+/.exec((await server.api('PATCH', '/rooms/main', { passphrase })).body.hlsUrl)[0];
  expect([await statusOf('/r/main', { 'X-Forwarded-For': '192.0.2.9' }), await statusOf('/r/none')]).toEqual([
    403, 404,
  ]);

  const early = await joinRoom(base);
  const [signed] = await Promise.all([lock('first'), once(early.socket, 'close')]);
  const cookie = `evensong-listener-main=${signed.slice(3)}`;
  expect(await statusOf(`${signed}/r/main`)).toBe(101);
  expect(await statusOf('/r/main', { cookie })).toBe(101);
  expect(await statusOf('/r/main')).toBe(403);
  expect(await statusOf('/r/main', { cookie, origin: 'https://elsewhere.example' })).toBe(403);
  await lock('second');
  await expect.poll(() => statusOf(`${signed}/r/main`)).toBe(403);
});

test('an edge catches up with what it missed while Redis or the server was away', async ({ skip }) => {
  const { server, edges, redis, redisUrl, runRedis } = await parish(skip);
  const [edge] = edges;
  const page = await joinRoom(edge.base);
  redis.kill('SIGKILL');
  await once(page.socket, 'close');
  expect(await health(edge)).toBe(503);
  await server.api('PATCH', '/rooms/main', { name: 'Compline' });
  runRedis();
  await expect.poll(() => health(edge)).toBe(200);
  const next = await joinRoom(edge.base);
  await expect.poll(() => next.last('room')?.name).toBe('Compline');

  const [, again] = await Promise.all([
    once(next.socket, 'close'),
    server.close().then(() => serve({ ...server.again, redisUrl })),
  ]);
  await expect.poll(() => health(edge)).toBe(200);
  const last = await joinRoom(edge.base);
  await expect.poll(() => last.last('hello')?.boot).toBe(again.rooms.boot);
  expect(server.logged.join()).toContain('Redis cannot be reached');
  expect(server.logged.join()).not.toContain(PASSWORD);
});

test('behind the shipped nginx, a page outlives an edge and then a frozen Redis', async ({ skip }) => {
  findProgram('nginx', skip);
  const { scope, server, edges, redis, hymn } = await parish(skip);
  const door = await startNginx(
    scope,
    shipped('nginx-edges.conf', { 8080: server.port, 8081: edges[0].port, 8082: edges[1].port }),
  );
  const { hlsUrl } = (await server.api('PATCH', '/rooms/main', { passphrase: 'amen' })).body;
  const host = await openSocket(`${door}/r/main/socket`, bearer(TOKEN));
  expect(host.status).toBe(101);
  host.socket.terminate();

  const page = await open(door + new URL(hlsUrl).pathname.replace('/live.m3u8', ''));
  await press(page, 'Listen');
  await sees(page, '1 listening');
  const faults = [() => {}, () => edges[0].close(), () => redis.kill('SIGSTOP')];
  for (const [index, fault] of faults.entries()) {
    await fault();
    await server.api('PUT', '/rooms/main/session', { track: await hymn(500 + 300 * index) });
    await expect.poll(() => pitch(page), { timeout: 60_000 }).toBe(500 + 300 * index);
  }
  redis.kill('SIGKILL');
});

test('an address that is not Redis’s is refused, without being repeated', async () => {
  await expect(serve({ redisUrl: `http://:${PASSWORD}@127.0.0.1` })).rejects.toThrow(
    /^--redis-url must be [^h]*such as/,
  );
});
