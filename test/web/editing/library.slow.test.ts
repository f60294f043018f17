import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { scratch } from '../../support/media.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';
import { addTone, song, writeWav } from '../../support/services.ts';

const launch = await useBrowser('--use-fake-device-for-media-stream');
const open = (url, options = {}) => launch(url, { permissions: ['microphone'], before: failOnErrors, ...options });
const choose = (page, label, option) => page.getByLabel(label, { exact: true }).selectOption({ label: option });
const silence = { kind: 'silence', seconds: 1 };

test('long lists are paged and searched, and fetched again only when they change', async () => {
  const { studioUrl, api, upload } = await serve();
  const folder = scratch();
  const addHymn = (number) =>
    upload(writeWav(join(folder, `Hymn ${number}.wav`), new Float32Array(9600).fill(number / 1000)));
  const hymns = [];
  for (let number = 101; number <= 152; number++) hymns.push(await addHymn(number));
  for (let number = 1; number <= 26; number++) {
    await api('POST', '/services', { title: `Week ${number}`, items: [silence], background: hymns[51].id });
  }
  const asked = [];
  const host = await open(studioUrl, {
    before: (page) => page.on('request', (request) => asked.push(new URL(request.url()))),
  });
  const askedFor = (path) => asked.filter(({ pathname }) => pathname === `/api/${path}`);

  await follow(host, 'Library');
  await press(host, 'Next page');
  await sees(host, 'Hymn 126');
  expect(await host.locator('.list li').count()).toBe(25);
  await checkPage(host, 'paged');
  await host.getByLabel('Search').fill('15');
  await expect.poll(() => host.locator('.list a').allTextContents()).toContain('Hymn 152');
  const [tracks, polls] = [askedFor('tracks').length, askedFor('revisions').length];
  await expect.poll(() => askedFor('revisions').length).toBeGreaterThan(polls + 1);
  expect(askedFor('tracks')).toHaveLength(tracks);
  await addHymn(153);
  await sees(host, 'Hymn 153');

  await follow(host, 'Services');
  await press(host, 'Next page');
  await follow(host, 'Week 1');
  await expect
    .poll(() => host.getByLabel('Background music', { exact: true }).locator(':checked').textContent())
    .toBe('Hymn 152');
  await host.getByLabel('Search: Add a track').fill('153');
  await choose(host, 'Add a track', 'Hymn 153');
  await press(host, 'Add');
  await host.locator('.timeline').getByText('Hymn 153').waitFor();
  await checkPage(host, 'searched-picker');
  expect([...askedFor('tracks'), ...askedFor('services')].filter((url) => !url.searchParams.has('limit'))).toEqual([]);
});

test('a recording and its name outlast a change of screen, and discarding it asks', async () => {
  const host = await open((await serve()).studioUrl);
  await follow(host, 'Library');
  await press(host, 'Start recording');
  await sees(host, 'Stop recording');
  await follow(host, 'Services');
  await sees(host, /still recording a prayer \(0:0[1-9]/);
  await checkPage(host, 'still-recording');
  await follow(host, 'Back to the recording');
  await host.getByRole('button', { name: /Stop recording/ }).press('Enter');
  await host.getByLabel('Call it').fill('Collect');
  await follow(host, 'Live');
  await follow(host, 'Back to the recording');
  await press(host, 'Discard');
  await sees(host, 'cannot be brought back');
  await press(host, 'Cancel');
  await press(host, 'Keep it');
  await follow(host, 'Collect');
});

test('a weekly session starts on its date, is added once, and can be put back; deleting says what goes', async () => {
  const server = await serve();
  const track = await addTone(server, 'Hymn', 440);
  await server.api('POST', '/services', { title: 'Compline', items: [song(track)] });
  const schedule = async () => (await server.api('GET', '/rooms/main/schedule')).body;
  const entry = { title: 'Compline', at: '2040-01-09T00:30:00.000Z', weekly: { day: 'sunday' } };
  const host = await open(server.studioUrl, { timezoneId: 'America/Chicago' });
  await follow(host, 'Services');
  await choose(host, 'What to play', 'Compline');
  await host.getByLabel('Every week').press('Space');
  await host.getByLabel('When').fill('2040-01-08T18:30');
  await host.getByRole('button', { name: 'Add to the schedule' }).dblclick();
  await sees(host, 'and every week');
  expect(await schedule()).toMatchObject([entry]);
  await press(host, 'Remove Compline');
  await expect.poll(schedule).toEqual([]);
  await press(host, 'Undo');
  await expect.poll(schedule).toMatchObject([entry]);

  await follow(host, 'Library');
  await follow(host, 'Hymn');
  await press(host, 'Delete');
  await sees(host, /cannot be deleted.*the service "Compline"/);
  expect(await host.getByText('Yes, delete').count()).toBe(0);
  await follow(host, 'Services');
  await follow(host, 'Compline');
  await press(host, 'Delete');
  await sees(host, /also be taken out of:\s*the schedule of/);
  await sees(host, /no longer play on:\s*\w+day.*\d:\d\d/);
  await checkPage(host, 'delete-service');
  await press(host, 'Yes, delete');
  await sees(host, 'New service');
  expect(await schedule()).toEqual([]);
});

test('a host with two links adds to one room, and sharing a track opens the admin’s service to all', async () => {
  const { studioUrl, api } = await serve();
  const chapel = (await api('POST', '/rooms', { name: 'Chapel' })).body.id;
  const host = await open((await api('POST', '/rooms/main/host-link')).body.url);
  await sees(host, 'Speak to your group');
  await host.goto((await api('POST', `/rooms/${chapel}/host-link`)).body.url);
  await host.getByRole('heading', { name: 'Chapel' }).waitFor();
  await follow(host, 'Library');
  await host.getByLabel('Choose files').setInputFiles(writeWav(join(scratch(), 'Vigil.wav'), new Float32Array(96_000)));
  await follow(host, 'Vigil');
  const [track] = (await api('GET', '/tracks')).body;
  expect(track).toMatchObject({ room: chapel, shared: false });

  const service = (await api('POST', '/services', { title: 'Compline', items: [song(track.id)] })).body;
  const admin = await open(studioUrl);
  await follow(admin, 'Services');
  await follow(admin, 'Compline');
  await sees(admin, /Not every host can play this service/);
  await admin.locator('.uses').getByRole('link', { name: 'Vigil' }).waitFor();
  await checkPage(admin, 'not-open');
  await host.getByLabel('Share with every host').press('Space');
  await sees(host, 'The hosts of every room can play it');
  await checkPage(host, 'shared-track');
  await admin.getByText('Not every host').waitFor({ state: 'detached' });
  await host.getByLabel('Share with every host').press('Space');
  await sees(host, 'has to stay shared while it is in use');
  await expect.poll(() => host.getByLabel('Share with every host').isChecked()).toBe(true);
  await api('DELETE', `/services/${service.id}`);
  await host.getByLabel('Share with every host').press('Space');
  await expect.poll(async () => (await api('GET', `/tracks/${track.id}`)).body.shared).toBe(false);
});
