import { once } from 'node:events';
import { connect } from 'node:http2';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startCache } from '../../../bench/crowd/cache.ts';
import { Crowd, hasJoined } from '../../../bench/crowd/crowd.ts';
import { shipped } from '../../../bench/support/nginx.ts';
import { freePort } from '../../../bench/support/ports.ts';
import { bearer, cookieOf, enter } from '../../support/access.ts';
import { useBrowser } from '../../support/browser.ts';
import { runCaddy } from '../../support/caddy.ts';
import { decode, generate, scratch } from '../../support/media.ts';
import { failOnErrors, pitch, press } from '../../support/pages.ts';
import { findProgram } from '../../support/programs.ts';
import { testScope } from '../../support/scope.ts';
import { serve, TOKEN } from '../../support/server.ts';
import { levelOf } from '../../support/sound.ts';
import { newestSequence, tracksOf } from '../../support/video.ts';

const open = await useBrowser();

async function behindCache(skip) {
  findProgram('nginx', skip);
  const [scope, port] = [testScope(), await freePort()];
  const server = await serve({ mediaUrl: `http://127.0.0.1:${port}` });
  return { ...server, scope, cache: await startCache(scope, server.port, port) };
}

test('however many listen through the shipped cache, the server is asked for each thing once', async ({ skip }) => {
  const { cache, scope, room } = await behindCache(skip);
  const crowd = Crowd.in(scope);
  await crowd.admit((await room()).listenUrl, 40, 0.5, `${cache.url}/r/main`);
  expect(await crowd.await(({ news }) => news?.playing, 60)).toBe(40);
  await expect.poll(() => crowd.listeners.some(hasJoined), { timeout: 60_000 }).toBe(true);
  const asked = (await cache.misses(4)).filter((url) => /_HLS_msn|\.m4s/.test(url));
  expect(asked.filter((url) => url.includes('_HLS_part')).length).toBeGreaterThan(2);
  expect(asked).toEqual([...new Set(asked)]);
});

test('a locked room stays locked behind it, whatever has been fetched by those who may', async ({ skip }) => {
  const { api, base, cache } = await behindCache(skip);
  const { hlsUrl } = (await api('PATCH', '/rooms/main', { passphrase: 'amen' })).body;
  expect(hlsUrl).toMatch(new RegExp(`^${cache.url}/k/\\w+/r/main/`));
  const { audio } = await tracksOf(hlsUrl);
  const urls = [hlsUrl, audio, audio.replace('.m3u8', `-${await newestSequence(audio)}.m4s`)];
  const insiders = [cookieOf(await enter(`${base}/r/main`, 'amen')), bearer(TOKEN)];
  for (const url of urls) {
    expect((await fetch(url)).headers.get('cache-control')).toMatch(/^public/);
    for (const guess of ['', `/k/${'0'.repeat(32)}`]) {
      const unsigned = url.replace(/\/k\/\w+/, guess);
      for (const headers of insiders) {
        await fetch(unsigned, { headers });
        // A cache that passed their credentials on would be told not to keep the answer.
        expect((await fetch(unsigned.replace(cache.url, base), { headers })).headers.get('cache-control')).toMatch(
          /^private/,
        );
      }
      expect((await fetch(unsigned)).status).toBe(401);
    }
  }
  await api('PATCH', '/rooms/main', { passphrase: 'changed' });
  expect((await fetch(urls[2].replace(/\d+(?=\.m4s)/, (number) => Number(number) + 1))).status).toBe(401);
});

test('a page fetches its sound from the cache, and from the server when the cache fails', async ({ skip }) => {
  const { api, base, cache, upload } = await behindCache(skip);
  const play = async (hertz) => {
    const { id } = await upload(await generate(join(scratch(), 'a.flac'), `sine=${hertz}:d=60:r=8000`));
    await api('PUT', '/rooms/main/session', { track: id });
  };
  await api('PATCH', '/rooms/main', { passphrase: 'amen' });
  await play(700);
  const page = await open(`${base}/r/main`, { before: failOnErrors });
  let broken = base;
  await page.route(/\.(m3u8|m4s)$/, (route) =>
    route.request().url().startsWith(broken) ? route.abort() : route.continue(),
  );
  await page.getByLabel('passphrase').fill('amen');
  await press(page, 'Come in');
  await press(page, 'Listen');
  await expect.poll(() => pitch(page), { timeout: 60_000 }).toBe(700);
  broken = cache.url;
  await play(1100);
  await expect.poll(() => pitch(page), { timeout: 60_000 }).toBe(1100);
});

test('the shipped Caddyfile serves blocking reloads over HTTP/2', async ({ skip }) => {
  findProgram('caddy', skip);
  const [server, port] = [await serve(), await freePort()];
  runCaddy(shipped('Caddyfile', { 8080: server.port }), `https://127.0.0.1:${port}`);
  const url = `https://127.0.0.1:${port}/r/main/live.m3u8`;
  await expect.poll(async () => levelOf(await decode(url, '-t', '2'))).toBeGreaterThan(-60);

  const { audio } = await tracksOf((await server.room()).hlsUrl);
  const next = (await newestSequence(audio)) + 1;
  const session = connect(url, { rejectUnauthorized: false });
  onTestFinished(() => session.destroy());
  const request = session.request({ ':path': `${new URL(audio).pathname}?_HLS_msn=${next}&_HLS_part=2` });
  const [[headers], body] = await Promise.all([once(request, 'response'), request.toArray()]);
  expect([session.alpnProtocol, headers[':status']]).toEqual(['h2', 200]);
  expect(body.join('')).toContain(`-${next}.2.m4s"`);
});
