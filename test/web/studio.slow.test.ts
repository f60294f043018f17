import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { decode, generate, scratch } from '../support/media.ts';
import { speak } from '../support/microphone.ts';
import { checkPage, failOnErrors, fakeMicrophone, follow, press, sees } from '../support/pages.ts';
import { publish, serve } from '../support/server.ts';
import { joinRoom } from '../support/socket.ts';
import { toneLevel, windows } from '../support/sound.ts';

const [MUSIC, SONG, VOICE] = [220, 500, 1000];
const folder = mkdtempSync(join(tmpdir(), 'evensong-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const voiceFile = await generate(join(folder, 'voice.wav'), `sine=${VOICE}:d=10:r=48000`);
const launch = await useBrowser(...fakeMicrophone(voiceFile), '--autoplay-policy=no-user-gesture-required');
const open = (url, options = {}) =>
  launch(url, {
    permissions: ['microphone'],
    ...options,
    before: (page) => Promise.all([failOnErrors(page), options.before?.(page)]),
  });
const tone = (name, hertz, seconds) => generate(join(scratch(), name), `sine=${hertz}:d=${seconds}`);
const choose = (page, label, option) => page.getByLabel(label, { exact: true }).selectOption({ label: option });

/** A steady tone is what the setting for speech is there to remove. */
async function setForMusic(page) {
  await press(page, 'Check my microphone');
  await choose(page, 'Set for', 'Music: just as it sounds');
  await sees(page, 'That is a good level.');
}

/** A second browser, and the last second of the media that its player has fetched. */
async function listen(url) {
  const pieces = [];
  const keep = (response) =>
    /live\/.*\.(mp4|m4s)/.test(response.url()) && pieces.push(response.body().catch(() => Buffer.alloc(0)));
  const page = await open(url, { before: (page) => page.on('response', keep) });
  await press(page, 'Listen');
  async function tones() {
    const bodies = await Promise.all(pieces);
    const init = bodies.find((body) => body.includes('ftyp'));
    const media = bodies.filter((body) => body.includes('moof')).slice(-2);
    if (!init || media.length < 2) return undefined;
    const heard = await decode(Buffer.concat([init, ...media]));
    const loudest = (hertz) => Math.max(...windows(heard, 0.1, (pcm) => toneLevel(pcm, hertz)).slice(1));
    return [MUSIC, SONG, VOICE].filter((hertz) => loudest(hertz) > -45);
  }
  return { page, hears: (...wanted) => expect.poll(tones, { interval: 500 }).toEqual(wanted) };
}

test('a volunteer signs in, uploads, builds a service and goes live, and a listener hears them over their music', async () => {
  const { studioUrl, api, room } = await serve();
  const host = await open(studioUrl);
  await sees(host, 'Speak to your group');
  expect(host.url()).not.toContain('key=');
  await checkPage(host, 'off-air');

  await follow(host, 'Library');
  await host
    .getByLabel('Choose files')
    .setInputFiles([await tone('Organ.flac', MUSIC, 3), await tone('Evening hymn.flac', SONG, 90)]);
  await follow(host, 'Evening hymn');
  await host
    .getByLabel('Paste the words')
    .fill('Glory to thee, my God, this night\n\nForgive me, Lord, for thy dear Son');
  await press(host, 'Save the words');
  await sees(host, 'Not timed');

  await follow(host, 'Services');
  await follow(host, 'New service');
  await host.getByLabel('Title').fill('Sunday evening');
  await host.getByLabel('Title').press('Tab');
  await press(host, 'Add a silence');
  await choose(host, 'Add a track', 'Evening hymn');
  await press(host, 'Add');
  await press(host, 'Move Evening hymn up');
  const order = async () =>
    (await api('GET', '/services')).body.map(({ title, items }) => [title, ...items.map(({ kind }) => kind)]);
  await expect.poll(order).toEqual([['Sunday evening', 'song', 'silence']]);
  expect(await host.evaluate(() => document.activeElement.ariaLabel)).toBe('Move Evening hymn up');
  await sees(host, 'Saved and ready');
  await host.locator('.timeline path[d^="M"]').waitFor();
  await checkPage(host, 'service');

  await follow(host, 'Live');
  await setForMusic(host);
  expect((await room()).state).toBe('idle');
  await press(host, 'Go live');
  await choose(host, 'Background music', 'Organ');
  const listener = await listen((await room()).listenUrl);
  // The microphone is set for music, so the background is heard only once it is muted.
  await listener.hears(VOICE);
  await sees(listener.page, 'This service is being recorded');

  await choose(host, 'Play a song or a service', 'Sunday evening');
  await press(host, 'Play');
  await listener.hears(SONG, VOICE);
  await sees(listener.page, 'Forgive me');
  await press(host, 'Show the first verse');
  await listener.page.getByText('Forgive me').waitFor({ state: 'detached' });
  await sees(listener.page, 'Glory to thee');
  await checkPage(host, 'desk');
  await checkPage(listener.page, 'listener');
  await host.getByLabel('Song fader').press('Home');
  await listener.hears(VOICE);
  await press(host, 'Fade out');
  await press(host, 'Mute Voice');
  await listener.hears(MUSIC);

  await press(host, 'End the broadcast');
  await press(host, 'Yes, end the broadcast');
  await sees(listener.page, 'The service has ended');
  await follow(host, 'Library');
  await sees(host, /^Evensong, \d{4}/);
  await checkPage(host, 'library');
}, 300_000);

test('a host by link has a guest, and both come back on air by themselves after a restart', async () => {
  const first = await serve();
  await first.api('PATCH', '/rooms/main', { background: null, recording: false });
  const host = await open((await first.api('POST', '/rooms/main/host-link')).body.url);
  await press(host, 'Make a guest link');
  const guest = await open(await host.getByRole('textbox', { name: 'The guest link' }).inputValue());
  await follow(host, 'Room');
  await sees(host, 'OBS and other players');
  expect(await host.getByText('Make a host link').count()).toBe(0);
  await host.getByText('OBS and other players').press('Enter');
  await checkPage(host, 'room');
  await setForMusic(guest);
  await press(guest, 'Join and speak');
  await sees(guest, 'Waiting for the host');
  await follow(host, 'Live');
  await press(host, 'Go live');
  await sees(guest, 'You are on air');
  await checkPage(guest, 'guest');

  await host.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (when) {
      window.monitorPeak = Math.max(...this.buffer.getChannelData(0));
      start.call(this, when);
    };
  });
  await host.getByLabel('Hear the music and your guests').press('Space');
  await expect.poll(() => host.evaluate(() => window.monitorPeak)).toBeGreaterThan(0.05);

  await first.close();
  await sees(host, 'Your voice is not getting through');
  const { api } = await serve(first.again);
  const desk = async () => (await api('GET', '/rooms/main/desk').catch(() => ({}))).body;
  await expect.poll(desk).toMatchObject({ sources: { voice: {}, guest: { quietSeconds: 0 } } });
  await sees(host, 'On air');
  await api('DELETE', '/rooms/main/guest-link');
  await sees(guest, 'open the link that your host sent you');
  await api('POST', '/rooms/main/end');
  await sees(host, 'The host has ended this broadcast');
});

test('a host drops a file, records a prayer, times words, drags items, and schedules and controls a session', async () => {
  const { base, studioUrl, api, room } = await serve();
  const host = await open(studioUrl, { timezoneId: 'America/Chicago' });
  await follow(host, 'Library');
  await sees(host, 'or drop them here');
  const bytes = readFileSync(await tone('Hymn.flac', SONG, 40)).toString('base64');
  const dataTransfer = await host.evaluateHandle((base64) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], '<b>Hymn.flac'));
    transfer.items.add(new File(['not sound'], 'Notes.mp3'));
    return transfer;
  }, bytes);
  await host.dispatchEvent('.drop', 'drop', { dataTransfer });
  await sees(host, /Notes.mp3 was not added.*not an audio file/);
  await press(host, 'Start recording');
  await host.getByRole('button', { name: /Stop recording \(0:0[1-9]/ }).press('Enter');
  await host.getByLabel('Call it').fill('Collect');
  await checkPage(host, 'record');
  await press(host, 'Keep it');
  await sees(host, /^Collect$/);

  await follow(host, '<b>Hymn');
  await host.getByLabel('Paste the words').fill('First line\nSecond line\n\n© The choir');
  await press(host, 'Save the words');
  await checkPage(host, 'track');
  await press(host, 'Tap along to time them');
  await host.waitForFunction(() => document.querySelector('audio').currentTime > 0);
  await checkPage(host, 'tap-along');
  for (const time of [5.2, 21.2]) {
    await host.locator('audio').evaluate((audio, currentTime) => Object.assign(audio, { currentTime }).pause(), time);
    await host.keyboard.press('Space');
  }
  await press(host, 'Save the times');
  await sees(host, 'Timed: each line');
  const [hymn, collect] = (await api('GET', '/tracks')).body;
  const cues = [
    { start: 5, text: 'First line' },
    { start: 21, text: 'Second line' },
  ];
  expect((await api('GET', `/tracks/${hymn.id}/words`)).body).toMatchObject({ cues, copyright: '© The choir' });

  const items = [
    { kind: 'prayer', track: collect.id, gain: -3 },
    { kind: 'song', track: hymn.id },
  ];
  const { id } = (await api('POST', '/services', { title: 'Compline', items })).body;
  await follow(host, 'Services');
  await choose(host, 'What to play', 'Compline');
  await host.getByLabel('Every week').press('Space');
  await host.getByLabel('When').fill('2030-01-06T18:30');
  await press(host, 'Add to the schedule');
  await sees(host, 'and every week');
  expect((await api('GET', '/rooms/main/schedule')).body).toMatchObject([
    { weekly: { day: 'sunday', time: '18:30', timeZone: 'America/Chicago' } },
  ]);
  await checkPage(host, 'services');
  await follow(host, 'Compline');
  await host.locator('.item strong').last().dragTo(host.locator('.item strong').first());
  await expect
    .poll(async () => (await api('GET', `/services/${id}`)).body)
    .toMatchObject({ state: 'ready', items: items.toReversed() });
  await sees(host, 'Saved and ready');
  await press(host, 'Preview');
  await host.waitForFunction(() => document.querySelector('audio').currentTime > 0);

  await press(host, 'Play for everyone');
  await press(host, 'Pause');
  await expect.poll(room).toMatchObject({ session: { title: 'Compline', playing: false } });
  (await joinRoom(base)).send({ type: 'status', listening: true, name: 'Back pew', inStep: false });
  await host.getByRole('listitem').filter({ hasText: 'Back pew' }).getByText('Waiting').waitFor();
  await press(host, 'Next');
  await expect.poll(async () => (await room()).session.position).toBeGreaterThan(40);
  await checkPage(host, 'session');
});

test('the studio explains an insecure address and a denied microphone', async () => {
  const { studioUrl } = await serve();
  await sees(
    await open(studioUrl.replace('127.0.0.1', 'church.test'), { permissions: [] }),
    'only over HTTPS, or at localhost',
  );
  const denied = await open(studioUrl, { permissions: [] });
  await press(denied, 'Go live');
  await sees(denied, 'allow the microphone, then try again');
});

test('the desk warns of clipping, and offers a longer delay when a listener trails', async () => {
  const { base, studioUrl, room } = await serve();
  const host = await open(studioUrl);
  await speak(`${base}/api/rooms/main/microphone`, 'sine=440,volume=12');
  (await joinRoom(base)).send({ type: 'status', listening: true, name: 'Back pew', trailing: 4 });
  await sees(host, 'The voice is too loud');
  await sees(host, '4 s behind');
  await checkPage(host, 'warnings');
  await press(host, 'Raise the delay to 6 seconds');
  await expect.poll(room).toMatchObject({ delaySeconds: 6 });
});

test('a host chooses the picture’s size, and makes way for an encoder that came during a session', async () => {
  const { studioUrl, api, room, upload } = await serve();
  const host = await open(studioUrl);
  await follow(host, 'Room');
  await host.getByLabel('Show the picture').click();
  await choose(host, 'Picture size, from the next broadcast', 'Small: for a slow computer');
  await expect.poll(room).toMatchObject({ video: true, videoHeights: [360] });

  await api('PUT', '/rooms/main/session', {
    track: (await upload(await tone('Hymn.flac', SONG, 1))).id,
    playing: false,
  });
  await follow(host, 'Live');
  await sees(host, 'End the session');
  expect(await host.getByText('tried to go live').count()).toBe(0);
  publish((await room()).rtmpUrl, 'sine=440');
  await sees(host, 'tried to go live');
  await checkPage(host, 'refused');
  await press(host, 'Make way for it');
  await press(host, /^Yes/);
  await expect.poll(room).toMatchObject({ state: 'idle', session: null });
});
