import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { generate, scratch } from '../../support/media.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { publish, serve } from '../../support/server.ts';

const open = await useBrowser();

async function openRoomScreen(studioUrl) {
  const host = await open(studioUrl, { before: failOnErrors });
  await follow(host, 'Room');
  return host;
}

test('in mid-service, turning off going back and setting a passphrase ask first', async () => {
  const { studioUrl, api, room } = await serve();
  const { rtmpUrl, listenUrl } = (await api('PATCH', '/rooms/main', { background: null })).body;
  publish(rtmpUrl, 'sine=440');
  const host = await openRoomScreen(studioUrl);
  await host.getByLabel('Record broadcasts').press('Space');
  await sees(host, 'latecomers can still go back through the whole broadcast');
  const listener = await open(listenUrl, { before: failOnErrors });
  await press(listener, 'Listen');
  await listener.getByText('Hear something again').click({ timeout: 60_000 });
  await press(listener, 'From the beginning');
  await sees(listener, 'behind the others');

  await sees(host, 'a change makes listeners skip or repeat the difference');
  await host.getByLabel('Let latecomers go back').press('Space');
  await host.getByLabel('New passphrase').fill('candle');
  await press(host, 'Set the passphrase');
  await sees(host, 'will be cut off until they type it');
  await checkPage(host, 'room-questions');
  expect(await room()).toMatchObject({ timeShift: true, hasPassphrase: false });
  await press(host, 'Yes, turn it off');
  await listener.getByText('Rejoin the others').waitFor({ state: 'detached' });
  await sees(listener, /In step with everyone|seconds after the others/);
  expect(await listener.getByText('Hear something again').count()).toBe(0);
  await press(host, 'Yes, set the passphrase');
  await expect.poll(room).toMatchObject({ timeShift: false, hasPassphrase: true });
});

test('the delay is chosen in words or typed, and one that was set elsewhere is shown as it is', async () => {
  const { studioUrl, api, room } = await serve();
  const host = await openRoomScreen(studioUrl);
  const group = host.getByRole('group', { name: 'The delay before listeners hear you' });
  const field = group.getByLabel('Delay, in seconds');
  const state = async () => [
    (await room()).delaySeconds,
    await field.inputValue(),
    ...(await group.getByRole('button', { pressed: true }).allTextContents()),
  ];
  await expect.poll(state).toEqual([2, '2', 'The usual (2 seconds)']);
  expect(await group.getByText('skip or repeat').count()).toBe(0);
  await press(host, /^For conversation/);
  await expect.poll(state).toEqual([0.5, '0.5', 'For conversation (½ second)']);
  await press(host, /^For weak links/);
  await expect.poll(state).toEqual([8, '8', 'For weak links (8 seconds)']);

  await api('PATCH', '/rooms/main', { delaySeconds: 6 });
  await expect.poll(state).toEqual([6, '6']);
  await field.fill('0.75');
  await field.press('Tab');
  await expect.poll(state).toEqual([0.75, '0.75']);
  await press(host, /^The usual/);
  await expect.poll(state).toEqual([2, '2', 'The usual (2 seconds)']);
});

test('a host sees what fills the disk, and how many recordings a limit would take', async () => {
  const { studioUrl, room } = await serve();
  const host = await openRoomScreen(studioUrl);
  const asked = [];
  await host.route(/\/disk/, async (route) => {
    asked.push(new URL(route.request().url()).search);
    const disk = await (await route.fetch()).json();
    await route.fulfill({ json: { ...disk, expiring: { count: 3, bytes: 174e6 } } });
  });
  const keep = host.getByLabel('Keep recordings');
  await keep.selectOption({ label: 'For 30 days' });
  await sees(host, '3 recordings (174 MB) will be deleted now');
  await press(host, 'Cancel');
  await expect.poll(() => keep.inputValue()).toBe('');
  await keep.selectOption({ label: 'For 1 year' });
  await sees(host, 'when it is 1 year old');
  expect(asked).toEqual(['?keepRecordingsDays=30', '?keepRecordingsDays=365']);
  await host.getByText('What fills the disk').press('Enter');
  await sees(host, 'The whole server');
  await checkPage(host, 'room-disk');
  expect((await room()).keepRecordingsDays).toBeNull();
  await press(host, 'Yes, keep them for 1 year');
  await expect.poll(room).toMatchObject({ keepRecordingsDays: 365 });
});

test('a removed cover can be had back, and a camera’s address is not replaced unasked', async () => {
  const { studioUrl, api } = await serve();
  const hasArtwork = async () => (await api('GET', '/rooms/main/podcast')).body.hasArtwork;
  const origin = async () => (await api('GET', '/rooms/main/inputs')).body.pull.origin;
  await api('PATCH', '/rooms/main/inputs/pull', { url: 'rtsp://127.0.0.1:8554/a', enabled: false });
  const host = await openRoomScreen(studioUrl);
  for (const name of [/^Podcast and past services$/, 'How it looks', 'Cameras and other'])
    await host.getByText(name).press('Enter');
  const picture = await generate(join(scratch(), 'a.png'), 'color=red', '-frames:v', '1');
  await host.getByLabel('Choose a picture').setInputFiles(picture);
  await press(host, 'Use the candle');
  await sees(host, 'The picture was removed');
  expect(await hasArtwork()).toBe(false);
  await press(host, /^Undo/);
  await expect.poll(hasArtwork).toBe(true);

  await host.getByLabel('Another address').fill('rtsp://127.0.0.1:8555/b');
  await press(host, 'Save the address');
  await sees(host, 'is forgotten, with any password');
  expect(await origin()).toContain('8554');
  await press(host, 'Yes, replace the address');
  await expect.poll(origin).toContain('8555');
});
