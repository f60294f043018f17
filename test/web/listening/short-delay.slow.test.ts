import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { parseName } from '../../../src/hls/live/names.ts';
import { useBrowser } from '../../support/browser.ts';
import { failOnErrors, pitch, press, sees } from '../../support/pages.ts';
import { publish, serve } from '../../support/server.ts';

const open = await useBrowser();
const PATIENT = { timeout: 60_000 };

test('a listener too far away for a delay of 0.5 s falls back, and plays on from whole segments', async () => {
  const { api, rooms } = await serve();
  const { rtmpUrl, listenUrl } = (await api('PATCH', '/rooms/main', { background: null, delaySeconds: 0.5 })).body;
  publish(rtmpUrl, "aevalsrc='0.2*sin(2*PI*t*700)':s=48000");
  // A player that comes at the very start begins with the first segment, which is whole.
  await expect.poll(() => rooms.main.broadcast?.encodedSeconds, PATIENT).toBeGreaterThan(5);
  const areWhole = [];
  const before = async (page) => {
    failOnErrors(page);
    await page.route(/\.m4s/, async (route) => {
      await sleep(300);
      areWhole.push(parseName(new URL(route.request().url()).pathname.split('/').at(-1)).part === undefined);
      await route.continue().catch(() => {});
    });
  };
  const page = await open(listenUrl, { before });
  await press(page, 'Listen');

  await expect.poll(() => areWhole.includes(false) && areWhole.slice(-3), PATIENT).toEqual([true, true, true]);
  await expect.poll(() => pitch(page), PATIENT).toBe(700);
  await sees(page, /seconds after the others/);
});
