import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';
import { addTone, song } from '../../support/services.ts';

const launch = await useBrowser();
const stageOf = (page) => expect.poll(() => page.locator('.stage').innerText(), { timeout: 20_000 });
const blankOf = (page) => expect.poll(() => page.locator('.blank').count());

test('a clicker works in the studio and in the host’s projector window, and a muted voice shows everywhere', async () => {
  const server = await serve();
  const { api, base, studioUrl } = server;
  await api('PATCH', '/rooms/main', { background: null, recording: false, delaySeconds: 1 });
  const track = await addTone(server, 'Hymn', 440, 120);
  await api('PUT', `/tracks/${track}/words`, Buffer.from('One\n\nTwo\n\nThree'));
  const prayer = { kind: 'prayer', title: 'Collect', text: 'Keep us this night,\nand wake us in peace.', live: true };
  const items = [song(track), prayer, song(track)];
  const service = (await api('POST', '/services', { title: 'Evening', items })).body.id;
  const host = await launch(studioUrl, { before: failOnErrors });
  await sees(host, 'Speak to your group');
  const screen = await host.context().newPage();
  await screen.goto(`${base}/r/main/screen`);
  const visitor = await launch(`${base}/r/main/screen`, { before: failOnErrors });
  await api('PUT', '/rooms/main/cue', { service });
  await sees(host, 'Show the first verse');
  await stageOf(visitor).toMatch(/One\s+Two\s+Three/);

  await visitor.keyboard.press('PageDown');
  await visitor.keyboard.press('b');
  await blankOf(visitor).toBe(1);
  await visitor.keyboard.press('.');
  await blankOf(visitor).toBe(0);
  await host.getByLabel('Song fader').press('ArrowRight');
  await host.getByLabel('Song fader').blur();
  expect((await api('GET', '/rooms/main/projector')).body).toMatchObject({ verse: null, isBlank: false });

  for (const key of ['ArrowRight', 'PageDown', 'ArrowDown', 'PageUp']) await host.keyboard.press(key);
  await stageOf(screen).toBe('Two');
  await press(host, 'Clear');
  await stageOf(screen).toBe('');
  await host.keyboard.press('b');
  await blankOf(visitor).toBe(1);
  await blankOf(screen).toBe(1);
  await screen.keyboard.press('.');
  await blankOf(visitor).toBe(0);
  await screen.keyboard.press('PageDown');
  await stageOf(visitor).toBe('Three');
  await screen.keyboard.press('PageDown');
  await stageOf(visitor).toContain('Keep us this night');
  await sees(host, 'and wake us in peace');
  await checkPage(screen, 'projector-live-item');

  await press(host, 'Mute Voice');
  await sees(host, 'Your microphone is muted');
  await checkPage(host, 'projector-desk');
  await follow(host, 'Library');
  await checkPage(host, 'muted-library');
  await press(host, 'Unmute');
  await host.getByText('Your microphone is muted').waitFor({ state: 'detached' });
  expect((await api('GET', '/rooms/main/desk')).body.channels.voice.muted).toBe(false);
});
