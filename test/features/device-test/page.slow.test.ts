import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';

const launch = await useBrowser();

/** A stand-in for the lock button: a headless page is never hidden. */
const setHidden = (page, value) =>
  page.evaluate((value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, value);

test('two devices click together on plain HTTP, and only the one that plays on passes the lock', async () => {
  const { base, api } = await serve();
  const url = `${base.replace('127.0.0.1', 'church.test')}/r/main/device`;
  const pages = [await launch(url, { before: failOnErrors }), await launch(url, { before: failOnErrors })];
  const [good, poor] = pages;
  for (const page of pages) {
    await press(page, 'Start the test');
    await sees(page, 'The clicks are playing.');
    if (page === good) await checkPage(page, 'device-sound');
    await press(page, 'Yes');
    await sees(page, 'Lock the screen');
  }
  const startOf = (page) => page.evaluate(() => Date.now() / 1000 - document.querySelector('audio').currentTime);
  const apart = async () => ((await startOf(good)) - (await startOf(poor))) / 8;
  await expect.poll(() => apart().then((loops) => 8 * Math.abs(loops - Math.round(loops)))).toBeLessThan(0.1);
  expect((await api('GET', '/rooms/main')).body).toMatchObject({ state: 'idle' });

  await setHidden(good, true);
  await setHidden(good, false);
  await sees(good, 'That was too short');
  for (const page of pages) await setHidden(page, true);
  await poor.evaluate(() => document.querySelector('audio').pause());
  await good.waitForTimeout(10_200);
  for (const page of pages) await setHidden(page, false);
  await sees(good, 'It keeps playing while locked.');
  await sees(good, 'The connection is fast enough.');
  await sees(poor, 'The sound stopped while locked.');

  await poor.getByRole('slider').fill('120');
  await expect.poll(() => poor.locator('label').textContent()).toBe('Speaker nudge: 120 ms');
  await press(poor, 'Copy the report');
  await sees(poor, 'Copied');
  expect(await poor.getByRole('textbox').inputValue()).toMatch(/Secure page: no.*Link: [\d.]+ kbit.*Nudge: 120 ms/s);
  await checkPage(poor, 'device-results');

  await poor.setViewportSize({ width: 320, height: 640 });
  await poor.evaluate(() => {
    document.dir = 'rtl';
    document.documentElement.style.fontSize = '237.5%';
  });
  expect(await poor.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  await follow(poor, 'Back to the room');
  await poor.waitForURL('**/r/main');
  await expect.poll(() => poor.locator('#nudge').inputValue()).toBe('120');
}, 90_000);
