import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { parseName } from '../../../src/hls/live/names.ts';
import { useBrowser } from '../../support/browser.ts';
import { failOnErrors, pitch, press, sees } from '../../support/pages.ts';
import { publish, serve } from '../../support/server.ts';

const open = await useBrowser();
const PATIENT = { timeout: 60_000 };
const TONE = "aevalsrc='0.2*sin(2*PI*t*700)':s=48000";

const isWhole = (request) => parseName(new URL(request.url()).pathname.split('/').at(-1)).part === undefined;

test('a listener too far away for a delay of 0.5 s falls back, and plays on from whole segments', async () => {
  const { api, rooms } = await serve();
  const { rtmpUrl, listenUrl } = (await api('PATCH', '/rooms/main', { background: null, delaySeconds: 0.5 })).body;
  publish(rtmpUrl, TONE);
  // A player that comes at the very start begins with the first segment, which is whole.
  await expect.poll(() => rooms.main.broadcast?.encodedSeconds, PATIENT).toBeGreaterThan(5);
  const areWhole = [];
  const before = async (page) => {
    failOnErrors(page);
    await page.route(/\.m4s/, async (route) => {
      await sleep(300);
      areWhole.push(isWhole(route.request()));
      await route.continue().catch(() => {});
    });
  };
  const page = await open(listenUrl, { before });
  await press(page, 'Listen');

  await expect.poll(() => areWhole.includes(false) && areWhole.slice(-3), PATIENT).toEqual([true, true, true]);
  await expect.poll(() => pitch(page), PATIENT).toBe(700);
  await sees(page, /seconds after the others/);
});

test('a listener who fetches whole segments moves to parts when the host lowers the delay', async () => {
  const { api, rooms } = await serve();
  const { rtmpUrl, listenUrl } = (await api('PATCH', '/rooms/main', { background: null, delaySeconds: 6.5 })).body;
  publish(rtmpUrl, TONE);
  await expect.poll(() => rooms.main.broadcast?.encodedSeconds, PATIENT).toBeGreaterThan(3);
  const page = await open(listenUrl, { before: failOnErrors });
  const fetches = (whole) => page.waitForRequest((one) => /\.m4s/.test(one.url()) && isWhole(one) === whole, PATIENT);
  await Promise.all([fetches(true), press(page, 'Listen')]);

  await Promise.all([fetches(false), api('PATCH', '/rooms/main', { delaySeconds: 0.5 })]);
  await expect.poll(() => pitch(page), PATIENT).toBe(700);
});
