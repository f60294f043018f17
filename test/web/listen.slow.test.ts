import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { generate, scratch } from '../support/media.ts';
import { checkPage, failOnErrors, pitch, press, sees } from '../support/pages.ts';
import { publish, serve } from '../support/server.ts';

const open = await useBrowser();
const onWifi = (base, path = '') => `${base.replace('127.0.0.1', 'church.test')}/r/main${path}`;
const audio = (page, property) => page.evaluate((name) => document.querySelector('audio')[name], property);

/** Waits until the page's sound is audible and moving. A loaded machine may make it trail, which is no fault here. */
async function sounds(page) {
  await expect.poll(() => audio(page, 'volume'), { timeout: 60_000 }).toBe(1);
  const before = await audio(page, 'currentTime');
  await expect.poll(() => audio(page, 'currentTime')).toBeGreaterThan(before + 0.3);
}

async function hymn(server, lines) {
  const track = await server.upload(await generate(join(scratch(), 'Evening hymn.flac'), 'sine=700:d=90:r=8000'));
  await server.api('PUT', `/tracks/${track.id}/words`, Buffer.from(lines));
  return track;
}

test('one tap follows the room from waiting music to a voice, a session, the closing page and back', async () => {
  const server = await serve();
  const problems = [];
  const page = await open(onWifi(server.base), {
    before(page) {
      page.on('pageerror', (error) => problems.push(error.message));
      page.on('request', (request) => request.url().includes('//church.test') || problems.push(request.url()));
    },
  });
  expect(await page.evaluate(() => isSecureContext)).toBe(false);
  await press(page, 'Listen');
  await sounds(page);
  await sees(page, '1 listening');
  await sees(page, 'The host is not on yet');

  publish((await server.room()).rtmpUrl, 'sine=1500');
  await sees(page, 'The host is on');
  await expect.poll(() => pitch(page)).toBe(1500);

  await server.api('PUT', '/rooms/main/session', { track: (await hymn(server, '[00:00.00]Abide with me')).id });
  await sees(page, 'Abide with me');
  await expect.poll(() => pitch(page)).toBe(700);
  expect(await page.evaluate(() => navigator.mediaSession.metadata.title)).toBe('Evening hymn');

  await server.api('POST', '/rooms/main/end');
  await sees(page, 'The service has ended');
  await expect.poll(server.room).toMatchObject({ state: 'idle', listeners: 0 });
  publish((await server.room()).rtmpUrl, 'sine=1200');
  await expect.poll(() => pitch(page)).toBe(1200);
  expect(problems).toEqual([]);
});

test('a page says that the server is gone, and resumes by itself when it is back', async () => {
  const server = await serve();
  const page = await open(onWifi(server.base));
  await press(page, 'Listen');
  await sounds(page);
  const source = await audio(page, 'src');
  await server.close();
  await sees(page, 'The connection is lost');
  await serve(server.again);
  await expect.poll(() => audio(page, 'src')).not.toBe(source);
  await sounds(page);
});

test('in a session, a wrong wall clock does not matter, a pause rejoins, and words reach the projector', async () => {
  const server = await serve();
  const track = await hymn(server, '[00:00.00]<b>First</b> line\n[00:40.00]The day thou gavest');
  await server.api(
    'PUT',
    `/tracks/${track.id}/words/translation?language=he`,
    Buffer.from('[00:00.00]א\n[00:40.00]היום'),
  );
  const screen = await open(onWifi(server.base, '/screen'), { viewport: { width: 1280, height: 720 } });
  await expect.poll(() => screen.getByRole('img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);

  const items = [
    { kind: 'song', track: track.id },
    { kind: 'silence', seconds: 2, music: false },
  ];
  const service = (await server.api('POST', '/services', { title: 'Vespers', items })).body;
  await server.api('PUT', '/rooms/main/session', { service: service.id, startAt: new Date(Date.now() + 50_000) });
  const page = await open(onWifi(server.base), { before: (page) => page.addInitScript('Date.now = () => 1e12') });
  await press(page, 'Listen');
  await sees(page, /Starts in 0:\d\d/);
  await server.api('PUT', '/rooms/main/session', { position: 40, playing: true });
  for (const view of [page, screen]) await sees(view, 'The day thou gavest');
  expect(await screen.getByText('היום').evaluate((line) => [line.lang, getComputedStyle(line).direction])).toEqual([
    'he',
    'rtl',
  ]);
  expect(await page.locator('[aria-current]').textContent()).toContain('Evening hymn');

  await press(page, 'Pause');
  await sees(page, 'Tap Listen to rejoin');
  await server.api('PUT', '/rooms/main/session', { position: 5 });
  await sees(screen, '<b>First</b> line');
  await press(page, 'Listen');
  await sounds(page);
  expect(await audio(page, 'currentTime')).toBeLessThan(44);
  await server.api('PUT', '/rooms/main/session', { playing: false });
  await sees(page, 'The host has paused');
  await expect.poll(() => audio(page, 'paused')).toBe(true);
});

test('a name and a nudge are remembered, and an Amen is seen by the others', async () => {
  const { base, api } = await serve();
  await api('PATCH', '/rooms/main', { waitingMusic: false });
  const [page, other] = [await open(onWifi(base)), await open(onWifi(base))];
  await page.getByText('Your name and speaker').click();
  await page.getByLabel(/Your name/).fill('Back <i>pew');
  await page.getByLabel(/Your name/).blur();
  await page.getByLabel(/Speaker nudge/).fill('180');
  await page.reload();
  expect(await page.locator('#nudge').getAttribute('aria-valuetext')).toBe('180 ms earlier');
  await press(page, 'Listen');
  await sees(other, 'Back <i>pew');
  await Promise.all([sees(other, /pew. said Amen/), press(page, 'Amen')]);
});

test('with no Media Source, the browser’s own HLS plays a session at the right place', async ({ skip }) => {
  const server = await serve();
  await server.api('PUT', '/rooms/main/session', { track: (await hymn(server, 'Abide with me')).id, position: 20 });
  const page = await open(onWifi(server.base), { before: (page) => page.addInitScript('delete window.MediaSource') });
  const native = await page.evaluate(() => new Audio().canPlayType('application/vnd.apple.mpegurl'));
  skip(!native, 'this browser has no HLS player of its own');
  await press(page, 'Listen');
  await expect.poll(() => audio(page, 'currentTime')).toBeGreaterThan(20);
  await sounds(page);
  expect(await audio(page, 'src')).toMatch(/m3u8$/);
});

test('a listener types the passphrase once, and is asked again when it changes', async () => {
  const { base, api } = await serve();
  await api('PATCH', '/rooms/main', { passphrase: 'still waters' });
  const page = await open(`${base}/r/main`, { before: failOnErrors });
  const type = async (text) => {
    await page.getByLabel('passphrase').fill(text);
    await press(page, 'Come in');
  };
  await type('green pastures');
  await sees(page, 'That is not the passphrase');
  await checkPage(page, 'passphrase');
  await type('Still waters');
  await page.getByRole('button', { name: 'Listen' }).waitFor();
  for (const [name, path, text] of [
    ['no-room', '/r/none', 'no room'],
    ['sign-in', '/studio', 'Welcome'],
    ['screen', '/r/main/screen', 'camera'],
  ]) {
    await page.goto(base + path);
    await sees(page, text);
    await checkPage(page, name);
  }
  await api('PATCH', '/rooms/main', { passphrase: 'green pastures' });
  await sees(page, 'Please type the passphrase');
});
