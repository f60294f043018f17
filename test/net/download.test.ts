import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { DOWNLOAD_RULES, download, isPublicAddress } from '../../src/net/download.ts';
import { generate, scratch } from '../support/media.ts';
import { serverInTest } from '../support/services.ts';

async function site(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    answer(response, request);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { port, url: `http://127.0.0.1:${port}`, requests };
}

const fetchAll = (url, rules = {}) =>
  buffer(download(new URL(url), { ...DOWNLOAD_RULES, allows: () => true, maxBytes: 1000, ...rules }));

test('tells private addresses from public ones, with no connection made', () => {
  const special = ['127.0.0.1', '0.0.0.0', '10.1.2.3', '172.16.0.1', '192.168.1.1', '169.254.1.1', '100.64.0.1'];
  const special6 = ['::1', '::', 'fe80::1', 'fd00::1', '::ffff:127.0.0.1', '64:ff9b::7f00:1', '2002:7f00:1::'];
  expect([...special, ...special6].filter(isPublicAddress)).toEqual([]);
  expect(['172.32.0.1', '2a00::1'].every(isPublicAddress)).toBe(true);
});

test('the server refuses loopback, however it is written', async () => {
  const server = await serverInTest();
  const { port, requests } = await site((response) => response.end());
  for (const host of ['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]']) {
    const { status, body } = await server.call('POST', '/api/tracks', { url: `http://${host}:${port}/a.mp3` });
    expect([status, body.detail]).toEqual([400, expect.stringContaining('is a private address')]);
  }
  expect(requests).toEqual([]);
  expect((await server.call('POST', '/api/tracks', { url: `file://${server.path}/evensong.db` })).status).toBe(400);
});

test('imports through a redirect where the operator allows private addresses', async () => {
  const server = await serverInTest({ allowPrivateUrls: true });
  const hymn = readFileSync(await generate(join(scratch(), 'a.mp3'), 'sine=440:d=1'));
  const { url } = await site((response, request) =>
    request.url === '/file' ? response.end(hymn) : response.writeHead(302, { Location: '/file' }).end(),
  );
  const { body } = await server.call('POST', '/api/tracks', { url: `${url}/Gr%C3%A2ce.mp3?key=1` });
  expect(body).toMatchObject({ title: 'Grâce', seconds: 1 });
});

test('checks again after a redirect', async () => {
  const inner = await site((response) => response.end('private'));
  const outer = await site((response) => response.writeHead(302, { Location: inner.url }).end());
  await expect(fetchAll(outer.url, { allows: (_, port) => port === outer.port })).rejects.toThrow('private address');
  expect([outer.requests.length, inner.requests.length]).toEqual([1, 0]);
});

test.each([
  ['a missing file', (response) => response.writeHead(404).end(), {}, 'answered 404'],
  ['endless redirects', (response) => response.writeHead(302, { Location: '/' }).end(), {}, 'more than 5 redirects'],
  ['a declared size', (response) => response.writeHead(200, { 'Content-Length': 1e6 }).write('a'), {}, 'larger than'],
  ['an undeclared size', (response) => response.write(Buffer.alloc(2000)), {}, 'larger than'],
  ['no answer', () => {}, { idleSeconds: 0.1 }, 'no answer for 0.1 s'],
  ['a stall', (response) => response.write('a'), { idleSeconds: 0.1 }, 'no answer for 0.1 s'],
  ['a slow answer', (response) => response.write('a'), { totalSeconds: 0.1 }, 'took over 0.1 s'],
  ['a broken connection', (response) => response.write('a', () => response.destroy()), {}, 'ECONNRESET'],
])('fails on %s, and shows no secret', async (_, answer, rules, message) => {
  const { url } = await site(answer);
  const error = await fetchAll(`${url}/a.mp3?key=secret`, rules).catch((thrown) => thrown);
  expect(error.message).toContain(`${url}/a.mp3 `);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain('secret');
});
