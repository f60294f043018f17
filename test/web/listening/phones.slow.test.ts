import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { press, sees } from '../../support/pages.ts';
import { publish, serve } from '../../support/server.ts';
import { LONG_GOPS } from '../../support/video.ts';
import { standInPhone } from './phones-stand-in.ts';

const open = await useBrowser();

async function listenOn(device, server) {
  const page = await open(`${server.base}/r/main`, {
    userAgent: `Mozilla/5.0 (${device}) Chrome/120.0`,
    hasTouch: true,
    // The TypeScript loader wraps functions in `__name`, which the page does not have.
    before: (page) => page.addInitScript(`{ const __name = (f) => f; (${standInPhone})(${device === 'iPhone'}); }`),
  });
  await press(page, 'Listen');
  return page;
}

const until = (page, expression) => expect.poll(() => page.evaluate(expression), { timeout: 30_000 }).toBe(true);
const SOUNDS = `((a) => !a.paused && !a.muted && a.volume === 1 && a.readyState > 2)(document.querySelector('audio'))`;

test('the tap leaves no video playing, sets the audio session and takes a wake lock', async () => {
  const page = await listenOn('iPhone', await serve());
  const found = await page.evaluate('[phone.playingVideos().length, navigator.audioSession.type, phone.wakeLocks]');
  expect(found).toEqual([0, 'playback', 1]);
});

test('a locked iPhone stays awake on the closing page, and plays the next service', async () => {
  const server = await serve();
  publish((await server.room()).rtmpUrl, 'sine=1500');
  const page = await listenOn('iPhone', server);
  await sees(page, 'The host is on');
  await until(page, SOUNDS);
  await page.evaluate('phone.setLocked(true)');
  await server.api('POST', '/rooms/main/end');
  await sees(page, 'The service has ended');
  await page.waitForTimeout(4000);
  expect(await page.evaluate('phone.suspended')).toBe(false);
  await server.api('POST', '/rooms/main/reopen');
  publish((await server.room()).rtmpUrl, 'sine=1200');
  await until(page, SOUNDS);
});

test.each(['iPhone', 'Android'])('a pause leaves Play on the lock screen of an %s', async (device) => {
  const page = await listenOn(device, await serve());
  await until(page, SOUNDS);
  await page.evaluate(`phone.setLocked(true); phone.press('pause')`);
  await until(page, 'phone.offersPlay()');
  await page.evaluate(`phone.suspended = false; phone.press('play')`);
  await until(page, SOUNDS);
});

test('when Android pauses the hidden picture, sound goes on with no tap, and the picture comes back', async () => {
  const server = await serve();
  const { rtmpUrl } = (await server.api('PATCH', '/rooms/main', { video: true, videoHeights: [240] })).body;
  publish(rtmpUrl, 'color=blue:s=320x180[out0];sine[out1]', ...LONG_GOPS);
  const page = await listenOn('Android', server);
  const shows = 'phone.playingVideos().some((video) => video.volume === 1 && video.readyState > 2)';
  await until(page, shows);
  await page.evaluate('phone.setLocked(true)');
  await until(page, SOUNDS);
  await page.evaluate('phone.setLocked(false)');
  await until(page, shows);
});
