import { expect, test } from 'vitest';
import { readCalendar } from '../../features/calendar/read-calendar.ts';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { publish, serve } from '../../support/server.ts';

const launch = await useBrowser();
const open = (url, timezoneId) => launch(url, { before: failOnErrors, timezoneId });

test('a host announces a broadcast; a listener sees it in their own time, subscribes, and awaits the host', async () => {
  let skipped = 0;
  const { api, base, room, studioUrl } = await serve({ wallTime: () => Date.now() / 1000 + skipped });
  await api('PATCH', '/rooms/main', { passphrase: 'open sesame', waitingMusic: false });
  // The wall clock is set after the server's own has started, as on a computer with no battery.
  skipped = 7200;
  const host = await open(studioUrl, 'America/Chicago');
  await follow(host, 'Services');
  await host.getByLabel('Announce a live broadcast').press('Space');
  await host.getByLabel('Every week').press('Space');
  await host.getByLabel('Name of the broadcast').fill('Evening prayer');
  await host.getByLabel('When').fill('2040-01-08T18:30');
  await press(host, 'Add to the schedule');
  await press(host, 'Remove Evening prayer');
  await press(host, 'Undo');
  await sees(host, /Live: Sunday, January 8/);
  await checkPage(host, 'announce');

  const listener = await open(`${base}/r/main`, 'Asia/Seoul');
  await listener.getByLabel(/passphrase/i).fill('open sesame');
  await listener.keyboard.press('Enter');
  await sees(listener, /Monday, January 9.* 9:30/);
  await listener.getByText('Add to my calendar').press('Enter');
  const feedUrl = await listener.getByLabel('this address').inputValue();
  const subscribe = listener.getByRole('link', { name: 'Subscribe' });
  expect(await subscribe.getAttribute('href')).toBe(feedUrl.replace('http:', 'webcal:'));
  const [event] = readCalendar(await (await fetch(feedUrl)).text());
  const startsAt = Date.parse('2040-01-09T00:30Z') / 1000;
  expect([event.summary, event.starts(1)]).toEqual(['Evening prayer', [startsAt]]);
  await checkPage(listener, 'reminder');
  const [download] = await Promise.all([listener.waitForEvent('download'), follow(listener, 'Save the dates')]);
  expect(download.suggestedFilename()).toBe('calendar.ics');

  skipped = startsAt + 60 - Date.now() / 1000;
  await sees(listener, 'We are waiting for the host');
  await follow(host, 'Live');
  await sees(host, /Announced: Evening prayer/);
  publish((await room()).rtmpUrl, 'sine=440');
  await listener.getByText('Evening prayer').waitFor({ state: 'detached' });
  await expect.poll(async () => (await room()).announced.at).toBe('2040-01-16T00:30:00.000Z');
});
