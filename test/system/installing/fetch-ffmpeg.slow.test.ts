// ffmpeg-static's own install script is run, but against a stand-in for its download site.
import { once } from 'node:events';
import { cpSync, existsSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../../support/media.ts';

const STAND_IN = '#!/bin/sh\necho " alimiter aresample ebur128 pan "; echo "ffmpeg version stand-in" >&2\n';
const PRINT_FOUND = "console.log((await (await import('./dist/ffmpeg/find.js')).findFfmpeg()).version)";
const whole = (response) => response.end(gzipSync(STAND_IN));

/** A checkout on a computer that has no ffmpeg. `site.answer` answers each request for the binary. */
async function checkout(answer) {
  const site = { answer, downloads: 0 };
  const server = createServer((request, response) => {
    if (!request.url.endsWith('.gz')) return void response.end('A licence');
    site.downloads++;
    site.answer(response);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');

  const cwd = scratch();
  const binary = join(cwd, 'node_modules/ffmpeg-static/ffmpeg');
  const copied = ['package.json', 'scripts', 'dist/ffmpeg', 'dist/base', 'node_modules/ffmpeg-static'];
  const filter = (_, to) => !to.startsWith(binary) && !to.endsWith('.last-try');
  for (const path of copied) cpSync(path, join(cwd, path), { recursive: true, filter });
  for (const path of ['node_modules/execa', 'node_modules/@ffmpeg-installer'])
    symlinkSync(resolve(path), join(cwd, path));
  const env = {
    PATH: cwd,
    HOME: cwd,
    NODE_PATH: resolve('node_modules'),
    FFMPEG_BINARIES_URL: `http://127.0.0.1:${server.address().port}`,
  };
  const node = (args, more) => execa(process.execPath, args, { cwd, env: { ...env, ...more }, extendEnv: false });
  return {
    site,
    cwd,
    binary,
    start: async (more) => (await node(['scripts/fetch-ffmpeg.mjs'], more)).stderr,
    version: async () => (await node(['--input-type=module', '-e', PRINT_FOUND])).stdout,
  };
}

test('with no good ffmpeg one is fetched once, over what an interrupted download left, and is then used', async () => {
  const { site, binary, start, version } = await checkout(whole);
  writeFileSync(binary, 'half');
  expect(await start()).not.toContain('Could not');
  expect(await version()).toBe('stand-in');
  expect(await start()).toBe('');
  expect(site.downloads).toBe(1);
});

test.each([
  ['is refused', (response) => response.writeHead(404).end()],
  ['is cut short', (response) => response.end(gzipSync(STAND_IN).subarray(0, 40))],
  ['does not run', (response) => response.end(gzipSync('#!/bin/sh\nexit 1\n'))],
])('when the download %s, the old build is used, and the next try is a day later', async (_, answer) => {
  const { site, cwd, binary, start, version } = await checkout(answer);
  expect(await start()).toContain('Could not fetch ffmpeg');
  expect(existsSync(binary)).toBe(false);
  site.answer = whole;
  expect(await start()).toBe('');
  expect(await version()).not.toBe('stand-in');

  const twoDaysAgo = new Date(Date.now() - 48 * 3600_000);
  utimesSync(join(cwd, 'node_modules/ffmpeg-static/.last-try'), twoDaysAgo, twoDaysAgo);
  await start();
  expect(await version()).toBe('stand-in');
});

test('a network that answers nothing does not hold up the start', async () => {
  const { cwd, binary, start } = await checkout(() => {});
  const hurry = join(cwd, 'hurry.cjs');
  writeFileSync(hurry, 'const real = setInterval; globalThis.setInterval = (run, ms) => real(run, ms / 30);');
  expect(await start({ NODE_OPTIONS: `--require "${hurry}"` })).toContain('nothing is arriving');
  expect(existsSync(binary)).toBe(false);
});

test('nothing is fetched when FFMPEG_BIN is set, or the PATH has an ffmpeg', async () => {
  const { site, cwd, start } = await checkout(whole);
  expect(await start({ FFMPEG_BIN: join(cwd, 'mistyped') })).toBe('');
  writeFileSync(join(cwd, 'ffmpeg'), STAND_IN, { mode: 0o755 });
  expect(await start()).toBe('');
  expect(site.downloads).toBe(0);
});
