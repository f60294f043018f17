import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../../src/server/network.ts';
import { openSocket, skippingClock } from '../support/access.ts';
import { useBrowser } from '../support/browser.ts';
import { checkPage, failOnErrors, follow, pitch, press, sees } from '../support/pages.ts';
import { publish, serve } from '../support/server.ts';
import { LONG_GOPS } from '../support/video.ts';

const launch = await useBrowser();
const open = (url, options = {}) => launch(url, { before: failOnErrors, ...options });
const PATIENT = { timeout: 90_000 };

/** Takes the code from the studio, and opens a page of another site that has it. */
async function churchSite({ studioUrl }) {
  const studio = await open(studioUrl);
  await follow(studio, 'Room');
  await studio.getByText('A player on your own site').click();
  const snippet = await studio.getByLabel('Code for your site', { exact: true }).inputValue();
  await studio.close();
  const site = createServer((_request, response) => {
    const page = `<!doctype html><html lang="en"><meta charset="utf-8"><title>St Mary</title><main><h1>St Mary</h1>${snippet}</main>`;
    response.setHeader('Content-Type', 'text/html').end(page);
  });
  onTestFinished(() => site.close().closeAllConnections());
  const page = await open(`http://church.test:${await listen(site, '127.0.0.1', 0, '')}`);
  const frame = await (await page.waitForSelector('iframe')).contentFrame();
  await frame.waitForSelector('main');
  return { page, frame };
}

/** The page, but with scripts run in its frame, where axe would not follow by itself. */
const inside = (page, frame) =>
  new Proxy(page, { get: (_, name) => (name === 'evaluate' ? frame.evaluate.bind(frame) : page[name].bind(page)) });

const fits = (frame) => frame.evaluate(() => document.documentElement.scrollHeight <= innerHeight);

test('the studio’s code plays a locked room on another site, until the passphrase changes', async () => {
  const server = await serve({ maxListeners: 1 });
  const name = 'St Mary’s "Evensong" <b>& Compline</b>';
  await server.api('PATCH', '/rooms/main', { name, passphrase: 'still waters' });
  publish((await server.room()).rtmpUrl, 'sine=1000');
  const { page, frame } = await churchSite(server);
  expect([await page.locator('iframe').getAttribute('title'), await frame.textContent('h1')]).toEqual([name, name]);

  await press(frame, 'Listen');
  // A loaded machine may make it trail, which is no fault here.
  await sees(frame, /In step with everyone|seconds after the others/);
  await expect.poll(() => frame.locator('audio').evaluate(({ volume }) => volume), PATIENT).toBe(1);
  await expect.poll(() => pitch(frame), PATIENT).toBe(1000);
  expect([(await server.room()).listeners, await fits(frame)]).toEqual([1, true]);
  await checkPage(inside(page, frame), 'embed');

  await server.api('PATCH', '/rooms/main', { passphrase: 'green pastures' });
  await sees(frame, 'This room has a passphrase');
  await checkPage(inside(page, frame), 'embed-locked');
});

test('the code for a room with video shows the picture', async () => {
  const server = await serve();
  const { rtmpUrl } = (await server.api('PATCH', '/rooms/main', { video: true, videoHeights: [240] })).body;
  publish(rtmpUrl, 'color=blue:s=320x180[out0];sine[out1]', ...LONG_GOPS);
  const { page, frame } = await churchSite(server);
  await press(frame, 'Listen');
  await expect
    .poll(() => frame.locator('video').evaluate((video) => video.volume * video.videoHeight), PATIENT)
    .toBeGreaterThan(0);
  await checkPage(inside(page, frame), 'embed-picture');
  await page.setViewportSize({ width: 1200, height: 760 });
  await expect.poll(() => fits(frame)).toBe(true);
});

test('the admin sees that the server is full, and a newcomer is let in when someone leaves', async () => {
  const clock = skippingClock();
  const server = await serve({ clock, maxListeners: 1, maxMbps: 50 });
  publish((await server.room()).rtmpUrl, 'anoisesrc', '-c:a', 'aac', '-b:a', '96k');
  const { socket } = await openSocket(`${server.base}/r/main/socket`);
  const newcomer = await open(`${server.base}/r/main`);
  await sees(newcomer, 'We are full just now');
  await checkPage(newcomer, 'full');

  const studio = await open(server.studioUrl);
  await follow(studio, 'Status');
  for (const text of ['The server is full.', '1 of 1 places taken', /[1-9]\d+ kbit\/s, \w+/, /GB free of/])
    await sees(studio, text);
  await checkPage(studio, 'status');

  // The newcomer's next try is held back, or it could take the place before the status shows it free.
  let release = () => {};
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await newcomer.route('**/r/main', (route) => released.then(() => route.continue()));
  socket.terminate();
  await expect
    .poll(async () => clock.skip(31) ?? (await server.api('GET', '/status')).body.crowd.isFull, { interval: 1000 })
    .toBe(false);
  release();
  await newcomer.getByRole('button', { name: 'Listen' }).waitFor(PATIENT);
});
