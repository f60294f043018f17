import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { checkPage, press } from '../support/pages.ts';
import { publish, serve } from '../support/server.ts';
import { LONG_GOPS } from '../support/video.ts';

const open = await useBrowser();
const PATIENT = { timeout: 60_000 };

test('the page shows the camera, goes full screen, and with "Sound only" fetches no picture', async () => {
  const { api, base } = await serve();
  const { rtmpUrl } = (await api('PATCH', '/rooms/main', { video: true, videoHeights: [240] })).body;
  publish(rtmpUrl, 'color=blue:s=320x180[out0];sine[out1]', ...LONG_GOPS);
  const page = await open(`${base}/r/main`);
  await expect.poll(() => page.locator('.frame img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  await press(page, 'Listen');
  const blue = () =>
    page.locator('video').evaluate((video) => {
      const context = document.createElement('canvas').getContext('2d');
      context.drawImage(video, 0, 0, 1, 1);
      return video.volume === 1 ? context.getImageData(0, 0, 1, 1).data[2] : 0;
    });
  await expect.poll(blue, PATIENT).toBeGreaterThan(240);
  await checkPage(page, 'watching');
  await press(page, 'Full screen');
  await press(page, 'Leave full screen');

  await press(page, 'Sound only');
  const fetched = [];
  page.on('request', (request) => fetched.push(request.url()));
  await expect.poll(() => page.locator('audio').evaluate((audio) => audio.volume), PATIENT).toBe(1);
  await expect.poll(() => fetched.filter((url) => url.endsWith('.m4s')).length).toBeGreaterThan(5);
  expect([fetched.filter((url) => url.includes('240p')), await page.locator('video').count()]).toEqual([[], 0]);
});

test('its script stays under 200 KB', () => {
  expect(gzipSync(readFileSync('dist/web/watch.js')).length).toBeLessThan(200_000);
});
