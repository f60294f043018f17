import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decode, generate, scratch } from '../../support/media.ts';
import { publish, serve } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';
import { levelOf, part, secondsOf, windows } from '../../support/sound.ts';

/** A glide matches itself at one offset only, so a light frame that is out of place shows. It rises past 4 kHz. */
const GLIDE = "aevalsrc='0.2*sin(2*PI*(300+200*t)*t)':s=48000";

/** Some segments of a playlist, as one file. */
async function fetchSegments(url, count, from = 0) {
  const text = await (await fetch(url)).text();
  const names = text
    .split('\n')
    .filter((line) => line && !line.startsWith('#'))
    .slice(from, from + count);
  const files = await Promise.all(
    [/URI="(.*?\.mp4)"/.exec(text)[1], ...names].map((name) => fetch(new URL(name, url))),
  );
  expect(files.map(({ status }) => status)).toEqual(Array(count + 1).fill(200));
  return Buffer.concat(await Promise.all(files.map(async (file) => Buffer.from(await file.arrayBuffer()))));
}

/** The light sound is the full one, sample for sample, with no click where two of its encoders meet. */
async function expectSameSound(base, { renditions }, from) {
  const [full, light] = await Promise.all(renditions.map(({ url }) => fetchSegments(`${base}/r/main/${url}`, 3, from)));
  const [fullSound, lightSound] = [await decode(full), await decode(light)];
  expect(lightSound.length).toBe(fullSound.length);
  expect((8 * light.length) / secondsOf(lightSound)).toBeLessThan(40_000);
  expect(levelOf(fullSound)).toBeGreaterThan(-30);
  const difference = part(
    fullSound.map((value, i) => value - lightSound[i]),
    0.1,
  );
  expect(Math.max(...windows(difference, 0.02))).toBeLessThan(levelOf(fullSound) - 15);
}

test('a session has a light rendition', async () => {
  const { base, api, upload } = await serve();
  const track = await upload(await generate(join(scratch(), 'glide.wav'), `${GLIDE}:d=20`));
  await api('PUT', '/rooms/main/session', { track: track.id });
  const page = await joinRoom(base);
  await page.settled();
  const { playing } = page.last('room');
  await expectSameSound(base, playing, 2);
  expect((await fetch(new URL('light-99.m4s', `${base}/r/main/${playing.url}`))).status).toBe(404);
});

test('so has a broadcast, whose own playlist does not offer it to other players', async () => {
  const { base, api } = await serve();
  const { rtmpUrl, hlsUrl } = (await api('PATCH', '/rooms/main', { background: null })).body;
  const page = await joinRoom(base);
  publish(rtmpUrl, GLIDE);
  await expect.poll(() => page.last('room')?.playing).toBeDefined();
  const { playing } = page.last('room');
  const lightUrl = `${base}/r/main/${playing.renditions.at(-1).url}`;
  const playlist = async (query = '') => (await fetch(lightUrl + query)).text();
  await expect.poll(async () => (await playlist()).split('#EXTINF').length).toBeGreaterThan(5);
  await expectSameSound(base, playing, 2);
  expect(await playlist()).not.toContain('#EXT-X-PART');
  expect(await (await fetch(hlsUrl)).text()).not.toContain('light');
  expect(levelOf(await decode(await fetchSegments(`${lightUrl}&back=2`, 3)))).toBeGreaterThan(-30);
});
