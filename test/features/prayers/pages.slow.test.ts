import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';

const open = await useBrowser();
const REQUEST = 'For <b>all</b> who are in hospital this week, and for those who look after them';

test('a listener asks for prayer, the host shows it, and the room prays', async () => {
  const server = await serve();
  const { api, base } = server;
  await api('PATCH', '/rooms/main', { waitingMusic: false });
  const listener = await open(`${base}/r/main`, { before: failOnErrors });
  const screen = await open(`${base}/r/main/screen`, { before: failOnErrors, viewport: { width: 1280, height: 720 } });
  const host = await open(server.studioUrl, { before: failOnErrors });
  await follow(host, 'Room');
  expect(await listener.getByText('Ask for prayer').count()).toBe(0);
  await host.getByLabel('Let listeners ask for prayer').press('Space');
  await follow(host, 'Live');

  await listener.getByText('Ask for prayer').press('Enter');
  await listener.getByLabel('Your request').fill('a'.repeat(650));
  await press(listener, 'Send');
  await sees(listener, 'shorten your request to 500');
  await listener.getByLabel('Your request').fill(REQUEST);
  await listener.getByLabel('From (').fill('The choir');
  await listener.getByLabel('The host may show it').press('Space');
  const loseTheAnswer = (route) => route.fetch().then(() => route.abort());
  await listener.route('**/prayers', loseTheAnswer, { times: 1 });
  await press(listener, 'Send');
  await sees(listener, 'That was not sent');
  await press(listener, 'Send');
  await sees(listener, 'has been sent');
  await listener.getByLabel('Your request').fill('A private grief');
  await press(listener, 'Send');
  await sees(host, 'For you alone');
  await sees(host, '2 to pray for');

  await api('PUT', '/rooms/main/session', { track: await addTone(server, 'Hymn', 300, 300) });
  await press(host, 'Show');
  for (const page of [listener, screen]) await sees(page, REQUEST);
  expect(await screen.locator('.stage').evaluate((stage) => stage.scrollHeight <= stage.clientHeight)).toBe(true);
  await press(listener, 'I am praying');
  await press(listener, 'Listen');
  await press(listener, 'Amen');
  await sees(listener, '1 praying');
  for (const text of ['1 praying', '1 Amen']) await sees(host, text);
  for (const [name, page] of Object.entries({ listener, screen, host })) await checkPage(page, `prayers-${name}`);

  await host.getByLabel('Prayed for').last().press('Space');
  await sees(host, '1 to pray for');
  await host.evaluate('window.print = () => {}');
  await press(host, 'Print');
  await expect.poll(() => host.locator('.sheet').textContent()).toContain(REQUEST);
  expect(await host.locator('.sheet').textContent()).not.toContain('grief');

  for (const name of ['Delete all', 'Yes, delete all']) await press(host, name);
  for (const page of [listener, screen, host]) await expect.poll(() => page.getByText(REQUEST).count()).toBe(0);
});
