import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';
import { joinRoom } from '../../support/socket.ts';

const open = await useBrowser();
const PATIENTLY = { timeout: 60_000 };

test('a page and a signed embed are counted, the closing page expects no one, and the host sees the figures', async () => {
  const server = await serve();
  const track = await addTone(server, 'Evening prayer', 300, 120);
  await server.api('PUT', '/rooms/main/session', { track });
  const watcher = await joinRoom(server.base);
  await watcher.settled();
  const first = watcher.last('room').attendanceId;
  const figures = async () => (await server.api('GET', '/rooms/main/attendance')).body[0];
  /** As a device that is reloaded just short of five minutes. */
  const nearlyCounted = (device, service) => async (page) => {
    failOnErrors(page);
    await page.addInitScript(
      (progress) => (localStorage['evensong.attendance.main'] ??= progress),
      JSON.stringify({ service, device, seconds: 299, reported: 0 }),
    );
  };

  const page = await open(`${server.base}/r/main`, { before: nearlyCounted('phone', first) });
  await sees(page, 'No one is listening yet');
  await press(page, 'Listen');
  await expect.poll(figures, PATIENTLY).toMatchObject({ mostAtOnce: 1, devices: 1, people: 1 });
  await page.getByText('How many of you are here?').press('Enter');
  await page.getByLabel('People at this device').fill('3');
  await expect.poll(figures, PATIENTLY).toMatchObject({ devices: 1, people: 3 });
  await checkPage(page, 'head-count');
  await page.reload();
  await press(page, 'Listen');
  await sees(page, '3 of us here');

  await server.api('POST', '/rooms/main/end');
  await sees(page, 'The service has ended');
  await expect.poll(() => page.locator('.company .count').count(), PATIENTLY).toBe(0);
  expect(await figures()).toMatchObject({ devices: 1, people: 3 });
  await page.close();

  await server.api('PUT', '/rooms/main/session', { track });
  await watcher.settled();
  const next = watcher.last('room').attendanceId;
  await server.api('PATCH', '/rooms/main', { passphrase: 'still waters' });
  const signed = (await server.room()).hlsUrl.replace(/session.*/, 'embed');
  expect(signed).toContain('/k/');
  const embed = await open(signed, { before: nearlyCounted('frame', next) });
  await press(embed, 'Listen');
  await expect.poll(figures, PATIENTLY).toMatchObject({ devices: 1, people: 1 });
  await embed.close();

  const studio = await open(server.studioUrl, { before: failOnErrors });
  await follow(studio, 'Room');
  await studio.getByText('Attendance', { exact: true }).press('Enter');
  await sees(studio, 'People: 3 · Devices: 1');
  expect(await studio.locator('.attendance-chart li').first().innerText()).toMatch(/\s3$/);
  await checkPage(studio, 'attendance');
  const [download] = await Promise.all([studio.waitForEvent('download'), follow(studio, 'Download the attendance')]);
  expect(await readFile(await download.path(), 'utf8')).toMatch(/Evening prayer,\d+,\d,1,3\r\n/);
});
