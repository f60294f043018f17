import { expect, test } from 'vitest';
import { freePort } from '../../../bench/support/ports.ts';
import { useBrowser } from '../../support/browser.ts';
import { quietRoom } from '../../support/outputs.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';

const open = await useBrowser();

test('a host copies the radio link, adds a destination, reads why it fails, and removes it', async () => {
  const { studioUrl, outputs, speak } = await quietRoom({ allowPrivateUrls: true, room: { passphrase: 'amen' } });
  const page = await open(studioUrl, { before: failOnErrors });
  await follow(page, 'Room');
  await page.getByText('Radios, YouTube and Facebook').press('Enter');
  expect(await page.getByLabel('Link for a radio').inputValue()).toMatch(/\/k\/\w+\/r\/main\/live\.mp3$/);

  const server = `127.0.0.1:${await freePort()}/live`;
  await page.getByLabel('What you call it').fill('<b>Our channel</b>');
  await page.getByLabel('Their server address').fill(`https://${server}`);
  await page.getByLabel('Their key').fill('first-secret-key-1234');
  await press(page, 'Add this place');
  await sees(page, 'Expected a server address');
  await page.getByLabel('Their server address').fill(`rtmp://${server}`);
  await press(page, 'Add this place');
  await sees(page, 'with the key …1234');
  expect(await page.getByLabel('Their key').inputValue()).toBe('');
  await page.getByLabel('New key').fill('second-secret-key-5678');
  await press(page, 'Change the key');
  await press(page, 'Yes, change the key');
  await sees(page, 'with the key …5678');

  await speak();
  await sees(page, 'cannot be reached');
  await checkPage(page, 'outputs');
  await page.getByLabel('Send to <b>Our channel</b>').press('Space');
  await sees(page, 'Switched off.');
  await press(page, 'Remove it');
  await press(page, 'Yes, remove it');
  await expect.poll(outputs).toMatchObject({ restreams: [] });
});
