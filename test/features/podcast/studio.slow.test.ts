import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { startBucket } from '../../support/bucket.ts';
import { generate, scratch } from '../../support/media.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';
import { addTone, song } from '../../support/services.ts';

const open = await useBrowser('--autoplay-policy=no-user-gesture-required');

test('a volunteer publishes to the podcast and the storage, downloads the songs, and replaces a link', async () => {
  const bucket = await startBucket();
  const server = await serve(bucket.settings);
  const { api } = server;
  const [hymn, amen] = [await addTone(server, 'Hymn', 300), await addTone(server, 'Amen', 900)];
  const service = (await api('POST', '/services', { title: 'Advent', items: [song(hymn)] })).body;
  await api('PUT', '/rooms/main/session', { track: hymn });
  const host = await open(server.studioUrl, { before: failOnErrors, timezoneId: 'Asia/Seoul' });
  const field = (label) => host.getByLabel(label, { exact: true });
  const unfold = (name) => host.locator('summary', { hasText: new RegExp(`^${name}`) }).press('Enter');
  const podcast = async () => (await api('GET', '/rooms/main/podcast')).body;
  await follow(host, 'Room');

  await unfold('Podcast');
  await field('A recording or a service').selectOption({ label: 'Advent' });
  await press(host, 'Publish');
  await sees(host, /^Published$/);
  expect(await (await fetch(await field('Link to the podcast').inputValue())).text()).toContain('<title>Advent');
  await api('PUT', `/services/${service.id}`, { title: 'Advent', items: [song(hymn), song(amen), song(hymn)] });
  await unfold('How it looks');
  await field('Who makes it').fill('St Anne’s');
  await field('Who makes it').press('Tab');
  await sees(host, 'still has the earlier sound');

  await unfold('Copies in online storage');
  await field('What to copy').selectOption({ label: 'Advent' });
  await press(host, 'Copy it there');
  await sees(host, /^Copied$/);
  await unfold('Songs played');
  await field('First day').fill('2020-01-01');
  await expect.poll(() => server.rooms.main.state).toBe('idle');
  const [download] = await Promise.all([host.waitForEvent('download'), follow(host, 'Download the list')]);
  expect(download.suggestedFilename()).toBe('songs_main_2020-01-01.csv');
  expect(readFileSync(await download.path(), 'utf8')).toMatch(/Time \(Asia\/Seoul\).*\r\n.*,Hymn,/);
  await checkPage(host, 'published');

  // A page beside the copy stands in for a church's own site.
  const url = await field('Link to the copy').inputValue();
  const site = await open(new URL('/church', url).href, {
    before: (page) => page.route('**/church', (route) => route.fulfill({ contentType: 'text/html', body: '' })),
  });
  await site.addScriptTag({ path: createRequire(import.meta.url).resolve('hls.js/dist/hls.light.min.js') });
  const played = await site.evaluate(`new Promise((resolve) => {
    const [audio, hls] = [Object.assign(new Audio(), { muted: true }), new Hls()];
    hls.on(Hls.Events.ERROR, (_, { fatal, details }) => fatal && resolve(details));
    audio.onended = () => resolve({ stretches: audio.buffered.length, seconds: audio.currentTime });
    hls.loadSource(${JSON.stringify(url)});
    hls.attachMedia(audio);
    audio.play();
  })`);
  expect(played).toEqual({ stretches: 1, seconds: expect.closeTo(3 * service.seconds, 2) });

  for (const name of ['Use the new sound', 'Yes, use the new sound']) await press(host, name);
  await field('Choose a picture').setInputFiles(
    await generate(join(scratch(), 'a.png'), 'color=red', '-frames:v', '1'),
  );
  await expect.poll(podcast).toMatchObject({ author: 'St Anne’s', hasArtwork: true, episodes: [{ outdated: false }] });
  for (const name of ['Withdraw', 'Yes, withdraw', 'Remove the copy', 'Yes, remove the copy']) await press(host, name);
  await expect.poll(async () => [(await podcast()).episodes, await bucket.keys()]).toEqual([[], []]);

  await follow(host, 'Services');
  await follow(host, 'Advent');
  await unfold('Share this service');
  for (const name of ['Replace the link', 'Yes, replace the link']) await press(host, name);
  await expect.poll(() => field('Link to the MP3').inputValue()).not.toBe(service.mp3Url);
  expect((await fetch(service.hlsUrl)).status).toBe(404);
  await checkPage(host, 'shared-service');
});
