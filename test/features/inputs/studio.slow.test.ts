import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { church, radio } from '../../support/inputs.ts';
import { checkPage, failOnErrors, press, sees } from '../../support/pages.ts';

const launch = await useBrowser();

test('a volunteer saves a stream’s address, allows it, puts it on the air and takes it off', async () => {
  const { studioUrl, room } = await church({ srtPorts: [9000, 9000] });
  const { host } = await radio(500);
  const page = await launch(studioUrl, { before: failOnErrors });
  await page.getByRole('link', { name: 'Room', exact: true }).click();
  await page.getByText('Cameras and other equipment').click();
  expect(await page.getByLabel('Password', { exact: true }).inputValue()).toBe((await room()).streamKey);
  await page.getByLabel('Its address').fill(`http://admin:secret@${host}/live`);
  await press(page, 'Save the address');
  await sees(page, `Switched off: http://${host}`);
  await page.getByLabel('Put it on the air').click();
  await sees(page, 'Ask the admin to allow it');
  await checkPage(page, 'inputs');
  await page.getByLabel('Allow its private address').click();
  await sees(page, `On air: http://${host}`);
  expect(await page.content()).not.toContain('secret');
  await page.getByLabel('Put it on the air').click();
  await expect.poll(room).toMatchObject({ hostOn: false });
});
