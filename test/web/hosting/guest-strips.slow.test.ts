import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { speak } from '../../support/microphone.ts';
import { checkPage, failOnErrors, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';

const launch = await useBrowser();

test('the host turns down one guest, mutes another, and ends a turn', async () => {
  const { api, base } = await serve();
  await api('PATCH', '/rooms/main', { background: null, recording: false });
  await speak(`${base}/api/rooms/main/microphone`, 'anullsrc');
  for (const query of [{ guest: 'a', name: '<b>Rea\u202eder</b>' }, { guest: 'b' }]) {
    await speak(`${base}/api/rooms/main/guest/microphone`, 'sine=440', { query });
  }
  const guests = async () => (await api('GET', '/rooms/main/desk')).body.guests;
  const host = await launch((await api('POST', '/rooms/main/host-link')).body.url, { before: failOnErrors });
  await sees(host, '<b>Reader</b>');
  await host.getByLabel('<b>Reader</b> fader').press('Home');
  await press(host, 'Mute Guest 2');
  await expect.poll(guests).toMatchObject([
    { level: 0, muted: false },
    { level: 1, muted: true },
  ]);
  await checkPage(host, 'guests');
  await press(host, 'End turn for Guest 2');
  await expect.poll(guests).toMatchObject([{ id: 1 }]);
});
