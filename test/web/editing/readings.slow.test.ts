import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';

const launch = await useBrowser('--use-fake-device-for-media-stream');
const PRAYER = 'Keep watch with us tonight,\nand give rest to the weary.\nAll: Hear us, Lord.\n\nSend us out in peace.';
const SPANISH = `<XMLBIBLE biblename="Prueba"><INFORMATION><language>es</language><rights>© Los traductores</rights></INFORMATION>
<BIBLEBOOK bnumber="43" bname="Juan"><CHAPTER cnumber="3"><VERS vnumber="16">Palabras de prueba.</VERS></CHAPTER></BIBLEBOOK></XMLBIBLE>`;
const unfold = (within, name) => within.locator('summary', { hasText: name }).press('Enter');

async function newService() {
  const { studioUrl, api } = await serve();
  const host = await launch(studioUrl, { permissions: ['microphone'], before: failOnErrors });
  await follow(host, 'Services');
  await follow(host, 'New service');
  const stored = async () => (await api('GET', '/services?q=New')).body[0]?.items;
  return { host, stored, api };
}

test('a reading is added by its reference, and a wrong one stops nothing else from saving', async () => {
  const { host, stored } = await newService();
  const reference = host.getByLabel('Bible reference');
  await press(host, 'Add a Bible reading');
  await host.keyboard.type('ps 23');
  await host.keyboard.press('Enter');
  await expect
    .poll(stored)
    .toMatchObject([{ title: 'Psalm 23', bible: 'kjv', text: expect.stringContaining('shepherd') }]);

  await press(host, 'Add a Bible reading');
  await reference.fill('Psalm 151');
  await reference.press('Enter');
  await host.locator('.adding .warnings p').waitFor();
  await host.getByLabel('Led live').check();
  await expect.poll(stored).toMatchObject([{ live: true }]);
  await host.reload();
  expect(await reference.inputValue()).toBe('Psalm 151');

  await unfold(host, 'Bible:');
  const buffer = Buffer.from(SPANISH);
  await host.getByLabel('Import a Bible').setInputFiles({ name: 'prueba.xml', mimeType: 'text/xml', buffer });
  await reference.fill('Juan 3:16');
  await sees(host, 'Palabras de prueba');
  await sees(host, '© Los traductores');
  await host.getByLabel('A second Bible beneath it').selectOption('kjv');
  await sees(host, 'For God so loved');
  await checkPage(host, 'add-reading');
  await press(host, 'Add this reading');

  await press(host, 'Add a live part');
  await host.keyboard.type('Sermon\n');
  await unfold(host, 'Words of Psalm 23');
  await reference.fill('Psalm 121');
  await press(host, 'Use this passage');
  await expect.poll(stored).toMatchObject([
    { title: 'Psalm 121', live: true, text: expect.stringContaining('unto the hills') },
    { text: 'Palabras de prueba.', translation: expect.stringContaining('For God so loved') },
    { title: 'Sermon', live: true },
  ]);
  await sees(host, 'Saved and ready');
  await checkPage(host, 'readings');
});

test('a typed prayer is edited, and recorded with its times through a failed upload', async () => {
  const { host, stored } = await newService();
  const words = host.getByLabel('The words');
  await press(host, 'Add a prayer or other words');
  await words.fill(PRAYER);
  expect(await host.locator('.passage.response').allTextContents()).toEqual(['All: Hear us, Lord.']);
  await press(host, 'Add these words');
  await sees(host, 'Saved and ready');

  await unfold(host, 'Words');
  await host.getByLabel('Pace', { exact: true }).selectOption('95');
  await words.fill(`${PRAYER} Amen.`);
  await host.reload();
  await unfold(host, 'Words (not saved yet)');
  await press(host, 'Save it');
  await expect.poll(stored).toMatchObject([{ text: `${PRAYER} Amen.`, wordsPerMinute: 95 }]);
  await checkPage(host, 'prayer');

  await press(host, 'Record this');
  await press(host, 'Start recording');
  await sees(host, /Recording 0:0[1-9]/);
  await host.keyboard.press('Space');
  await sees(host, 'passage 2 of 3');
  await checkPage(host, 'prompter');
  await host.locator('.prompt').click();
  await host.keyboard.press('Space');
  await sees(host, 'passage 3 of 3');
  // A tap that follows another at once is taken for a slip.
  await host.waitForTimeout(500);
  await press(host, 'Finish');

  const isUpload = (url) => url.pathname.endsWith('/api/tracks') && !url.search;
  await host.route(isUpload, (route) => route.abort());
  await press(host, 'Keep this recording');
  await sees(host, 'is still here');
  await checkPage(host, 'take');
  await host.unroute(isUpload);
  await follow(host, 'Services');
  await follow(host, '“New service” has changes that are not saved');
  await unfold(host, 'Words (not saved yet)');
  await press(host, 'Send it again');
  await expect.poll(stored).toMatchObject([{ track: expect.any(String) }]);
  const [{ times, seconds }] = await stored();
  expect(times).toHaveLength(3);
  expect([times[0], times[1] >= 1, times[2] > times[1], seconds > times[2]]).toEqual([0, true, true, true]);

  await press(host, 'Remove the recording');
  await expect.poll(async () => (await stored())[0]).not.toHaveProperty('track');
  await press(host, 'Undo');
  await expect.poll(stored).toMatchObject([{ times }]);
});
