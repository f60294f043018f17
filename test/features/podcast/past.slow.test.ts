import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { decode, generate, scratch } from '../../support/media.ts';
import { speak } from '../../support/microphone.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';
import { addTone, describeFile, song } from '../../support/services.ts';
import { joinRoom } from '../../support/socket.ts';
import { secondsOf, toneLevel, windows } from '../../support/sound.ts';

const open = await useBrowser();
/** Already Monday at Greenwich, and still Sunday in Chicago. */
const EVENING = Date.UTC(2027, 2, 8, 1, 30) / 1000;
const EPISODES = '/rooms/main/podcast/episodes';
const SLOWLY = { timeout: 120_000 };

const fetchJson = async (url) => (await fetch(url)).json();
async function listed({ base }, count = 1) {
  await expect.poll(() => fetchJson(`${base}/r/main/past.json`), SLOWLY).toHaveLength(count);
  return fetchJson(`${base}/r/main/past.json`);
}
async function offered({ api }) {
  const offers = async () => (await api('GET', '/rooms/main/podcast')).body.offers;
  await expect.poll(offers, SLOWLY).toHaveLength(1);
  return (await offers())[0];
}

/** A server that starts on what a crash left: a recording, and its marks with the last cut short. */
async function serveAfterCrash() {
  const data = scratch();
  mkdirSync(join(data, 'recordings'));
  const name = join(data, 'recordings', `${EVENING * 1000}.main`);
  await generate(`${name}.aac`, 'sine=500:d=40:r=48000', '-ac', '2');
  const mark = (start, title, text) =>
    JSON.stringify({ start, item: { id: title, title }, words: { cues: [], verses: [{ text }] } });
  const marks = [mark(0, 'Hymn', 'Abide with me'), mark(15, 'Psalm', 'The Lord is my <b>shepherd</b>'), '{"start":3'];
  writeFileSync(`${name}.marks`, marks.join('\n'));
  const server = await serve({ data, wallTime: () => EVENING + 3600 });
  await server.api('PATCH', '/rooms/main', { waitingMusic: false });
  return { server, track: await offered(server) };
}

test('a host names, trims and publishes a broadcast, and its words are timed to its sound', async () => {
  const server = await serve({ wallTime: () => EVENING });
  const { api, base } = server;
  await api('PATCH', '/rooms/main', { name: 'Vespers', background: null });
  const hymn = await addTone(server, 'Hymn', 1500, 2);
  await api('PUT', `/tracks/${hymn}/words`, Buffer.from('Abide with me\n\nFast falls the eventide'));
  const host = await open(server.studioUrl, { before: failOnErrors, timezoneId: 'America/Chicago' });
  const zoneSent = host.waitForResponse(/time-zone$/, SLOWLY);
  await speak(`${base}/api/rooms/main/microphone`, 'anullsrc');
  await zoneSent;
  const listener = await open(`${base}/r/main`, { before: failOnErrors });
  await press(listener, 'Listen');
  const textOf = (name) => readFileSync(join(server.again.data, 'recordings', name), 'utf8');
  const files = () => readdirSync(join(server.again.data, 'recordings'));
  const { broadcast } = server.rooms.main;
  const since = broadcast.encodedSeconds;
  await expect.poll(() => broadcast.encodedSeconds, SLOWLY).toBeGreaterThan(since + 1.5);
  await api('PUT', '/rooms/main/cue', { track: hymn });
  await expect.poll(() => broadcast.cues.begun()[0]?.isOver, SLOWLY).toBe(true);
  await api('PUT', '/rooms/main/verse', { track: hymn, verse: 1 });
  // They are on the disk while the broadcast is still on, and so would outlast a crash.
  const marks = () => textOf(files().find((name) => name.endsWith('.marks')));
  await expect.poll(marks, SLOWLY).toContain('"verses":[{"text":"Fast falls');
  await api('POST', '/rooms/main/end');

  await sees(host, 'Your recording is ready');
  const name = host.getByLabel('Name of the recording');
  expect(await name.inputValue()).toBe('Vespers, 2027-03-07 19:30');
  await name.fill('Lent: week 4');
  await host.getByText('Trim its ends').press('Enter');
  await host.getByLabel('Start at').fill('1');
  await host.getByLabel('Start at').press('Enter');
  await checkPage(host, 'recording-offer');
  const [download] = await Promise.all([host.waitForEvent('download'), follow(host, 'Download all of it')]);
  expect(download.suggestedFilename()).toBe('Vespers, 2027-03-07 19.30.m4a');
  expect(await describeFile(await download.path())).toMatch(/major_brand\s+: M4A/);
  await press(host, 'Publish');
  await sees(host, '“Lent: week 4” is published.');
  await host.getByText('Your recording is ready').waitFor({ state: 'detached' });

  await sees(listener, 'The service has ended');
  await sees(listener, 'Past services');

  const [{ id, ...service }] = await listed(server);
  const whole = secondsOf(await decode(await download.path()));
  expect(service).toMatchObject({ title: 'Lent: week 4', seconds: expect.closeTo(whole - 1, 0) });
  const file = join(scratch(), 'episode.m4a');
  writeFileSync(file, Buffer.from(await (await fetch(`${base}/r/main/podcast/${id}.m4a`)).arrayBuffer()));
  const hymnAt = 0.05 * windows(await decode(file), 0.05, (pcm) => toneLevel(pcm, 1500)).findIndex((db) => db > -45);
  const { items, words, scenes } = await fetchJson(`${base}/r/main/past/${id}.json`);
  expect(items.map(({ title }) => title)).toEqual(['Hymn']);
  expect(Math.abs(items[0].start - hymnAt)).toBeLessThan(0.3);
  const shown = scenes.flatMap((scene) => words[scene.words]?.verses.map(({ text }) => text).join(' / ') ?? []);
  expect([...new Set(shown)]).toEqual(['Abide with me / Fast falls the eventide', 'Fast falls the eventide']);
  expect(files()).toEqual([]);
}, 300_000);

test('a listener finds a past service behind the passphrase, and comes back to their place', async () => {
  const { server, track } = await serveAfterCrash();
  await server.api('POST', EPISODES, { track, title: 'Compline', trim: { start: 5 } });
  await listed(server);
  await server.api('PATCH', '/rooms/main', { passphrase: 'still waters' });
  const page = await open(`${server.base}/r/main/past`, { before: failOnErrors, timezoneId: 'America/Chicago' });
  await page.getByLabel(/passphrase/).fill('still waters');
  await press(page, 'Come in');
  await follow(page, 'Back to the room');
  await follow(page, 'Past services');
  await sees(page, 'Sunday, March 7, 2027');
  await checkPage(page, 'past-list');
  await page.getByRole('link', { name: /Compline/ }).press('Enter');
  await sees(page, 'Abide with me');

  await page.route('**/*.m4a', (route) => route.abort());
  await press(page, 'Psalm 0:10');
  await sees(page, 'The sound could not be loaded');
  await page.unroute('**/*.m4a');
  await press(page, 'Listen');
  await sees(page, 'The Lord is my <b>shepherd</b>');
  const played = () => page.evaluate(() => document.querySelector('audio').currentTime);
  await expect.poll(played, SLOWLY).toBeGreaterThan(11);
  await press(page, 'Pause');
  expect(await page.evaluate(() => document.querySelector('audio').played.start(0))).toBeGreaterThan(9.5);
  await checkPage(page, 'past-service');
  const place = await page.getByRole('slider').inputValue();
  await page.reload();
  await sees(page, 'The Lord is my');
  expect(await page.getByRole('slider').inputValue()).toBe(place);
  await follow(page, 'Past services');
  await sees(page, `0:${place} / 0:35`);

  const { feedUrl } = (await server.api('GET', '/rooms/main/podcast')).body;
  const signed = await open(feedUrl.replace('podcast.xml', 'past?lang=ar'), { before: failOnErrors });
  await signed.getByRole('link', { name: /Compline/ }).press('Enter');
  await sees(signed, 'Abide with me');
  await checkPage(signed, 'past-service-arabic');

  await server.api('PATCH', '/rooms/main', { passphrase: 'green pastures' });
  await page.getByRole('link', { name: /Compline/ }).press('Enter');
  await page.getByLabel(/passphrase/).waitFor();
}, 300_000);

test('offers, trims and the link on the room’s page follow what is published, across a restart', async () => {
  const { server, track } = await serveAfterCrash();
  const { api } = server;
  const hymn = await addTone(server, 'Hymn', 300);
  const service = (await api('POST', '/services', { title: 'Advent', items: [song(hymn)] })).body.id;
  const refusals = [
    await api('POST', EPISODES, { track, trim: { start: 90 } }),
    await api('POST', EPISODES, { service, trim: { start: 1 } }),
    await api('PUT', '/rooms/main/recordings/time-zone', { timeZone: 'Atlantis' }),
    await api('DELETE', `/rooms/main/podcast/offers/${hymn}`),
    await api('GET', `/tracks/${hymn}/recording.m4a`),
  ];
  expect(refusals.map(({ status }) => status)).toEqual([400, 400, 400, 404, 404]);
  expect(await offered(server)).toBe(track);
  await api('POST', '/rooms', { name: 'Vestry' });
  expect((await api('GET', '/rooms/vestry/podcast')).body.offers).toEqual([]);
  expect((await api('DELETE', `/rooms/vestry/podcast/offers/${track}`)).status).toBe(404);
  await api('DELETE', `/rooms/main/podcast/offers/${track}`);
  expect((await api('GET', '/rooms/main/podcast')).body.offers).toEqual([]);

  const page = await joinRoom(server.base);
  const episode = (await api('POST', EPISODES, { track, trim: { start: 14, end: 16 } })).body.id;
  await expect.poll(() => page.last('room')?.hasPast, SLOWLY).toBe(true);
  await api('PATCH', `${EPISODES}/${episode}`, { update: true });
  const itemsOf = async (id) => (await fetchJson(`${server.base}/r/main/past/${id}.json`)).items;
  await expect
    .poll(() => itemsOf(episode), SLOWLY)
    .toEqual([
      { title: 'Hymn', start: 0 },
      { title: 'Psalm', start: 1 },
    ]);
  const advent = (await api('POST', EPISODES, { service })).body.id;
  await listed(server, 2);
  expect(await itemsOf(advent)).toEqual([{ title: 'Hymn', start: 0 }]);
  expect((await fetch(`${server.base}/r/vestry/past/${advent}.json`)).status).toBe(404);

  await server.close();
  const next = await serve({ data: server.again.data });
  expect(next.rooms.main.view().hasPast).toBe(true);
  for (const id of [episode, advent]) await next.api('DELETE', `${EPISODES}/${id}`);
  expect(next.rooms.main.view().hasPast).toBeUndefined();
});
