import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { generate, scratch } from '../../support/media.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';

const launch = await useBrowser('--autoplay-policy=no-user-gesture-required');
const SONG = `<song><properties><titles><title>Night</title></titles></properties><lyrics>
  <verse name="v1" lang="en"><lines>Silent night<br/>Holy night</lines></verse>
  <verse name="v1" lang="de"><lines>Stille Nacht<br/>Heilige Nacht</lines></verse></lyrics></song>`;
const box = (page) => page.getByLabel('Paste the words');
const shows = (page, text) => expect.poll(() => box(page).inputValue()).toContain(text);
const undo = (page) => page.getByRole('button', { name: /^Undo/ }).last().press('Enter');

async function serveSong() {
  const { api, upload, studioUrl } = await serve();
  const { id } = await upload(await generate(join(scratch(), 'Carol.flac'), 'sine=440:d=20'));
  await api('PUT', `/tracks/${id}/words`, Buffer.from(SONG));
  async function open() {
    const page = await launch(studioUrl, { before: failOnErrors });
    page.on('dialog', (dialog) => dialog.accept());
    await follow(page, 'Library');
    await follow(page, 'Carol');
    await shows(page, '= Stille Nacht');
    return page;
  }
  return { open, words: async () => (await api('GET', `/tracks/${id}/words`)).body };
}

test('an untouched tab follows another, and in a conflict neither loses its words', async () => {
  const { open, words } = await serveSong();
  const [ann, ben] = [await open(), await open()];
  const add = async (page, verse) => box(page).fill(`${await box(page).inputValue()}\n\n${verse}`);
  await add(ann, 'First of Ann');
  await press(ann, 'Save the words');
  await shows(ben, 'First of Ann');

  await add(ben, 'By Ben');
  await add(ann, 'Second of Ann');
  await press(ann, 'Save the words');
  await expect.poll(() => ben.getByLabel('Their version').inputValue()).toContain('Second of Ann');
  await checkPage(ben, 'words-conflict');
  await press(ben, 'Keep theirs');
  await shows(ben, 'Second of Ann');
  await undo(ben);
  await press(ben, 'Save mine instead');
  await expect.poll(async () => (await words()).verses.at(-1).text).toBe('By Ben');
  await sees(ben, 'replaced the other version');
  await undo(ben);
  await expect.poll(async () => (await words()).verses.at(-1).text).toBe('Second of Ann');
});

test('times that were tapped while someone else changed the words are shown beside that change', async () => {
  const { open, words } = await serveSong();
  const [ann, ben] = [await open(), await open()];
  for (const name of ['Tap along to time them', 'Now', 'Now']) await press(ben, name);
  await box(ann).fill('Quiet night');
  await press(ann, 'Save the words');
  await expect.poll(async () => (await words()).verses[0].text).toBe('Quiet night');
  await press(ben, 'Save the times');
  await shows(ben, ']Holy night\n= Heilige Nacht');
  expect(await ben.getByLabel('Their version').inputValue()).toContain('Quiet night');
  expect((await words()).cues).toEqual([]);
});

test('typing and taps outlast a change of screen and a reload, and keep the second language', async () => {
  const { open, words } = await serveSong();
  const host = await open();
  const goAwayAndReload = async () => {
    await follow(host, 'Live');
    await sees(host, 'Speak to your group');
    await host.goBack();
    await host.reload();
  };
  const tapAt = async (time) => {
    await host.waitForFunction(() => document.querySelector('audio')?.currentTime > 0);
    await host.locator('audio').evaluate((audio, currentTime) => Object.assign(audio, { currentTime }).pause(), time);
    await press(host, 'Now');
  };
  await box(host).fill((await box(host).inputValue()).replace('[Verse 1]', 'Hush\n\n[Verse 1]'));
  await goAwayAndReload();
  await shows(host, 'Hush');
  await press(host, 'Save the words');
  await press(host, 'Tap along to time them');
  await tapAt(2.2);
  await goAwayAndReload();
  await sees(host, 'line 2 of 3');
  await tapAt(5.2);
  await tapAt(9.2);
  await press(host, 'Save the times');
  await sees(host, 'Timed: each line');
  const timed = {
    cues: [
      { start: 2, text: 'Hush' },
      { start: 5, label: 'Verse 1', text: 'Silent night', translation: 'Stille Nacht' },
      { start: 9, text: 'Holy night', translation: 'Heilige Nacht' },
    ],
    verses: [],
    title: 'Night',
    language: 'en',
    translationLanguage: 'de',
  };
  expect(await words()).toEqual(timed);
  await checkPage(host, 'words-bilingual');

  const file = { name: 'other.txt', mimeType: 'text/plain', buffer: Buffer.from('Other\nwords\nhere') };
  const openAndKeep = (label, keep) => async () => {
    await host.getByLabel(label).setInputFiles(file);
    await sees(host, 'other.txt was read as 1 verse');
    expect(await words()).toEqual(timed);
    await press(host, keep);
  };
  for (const [change, said] of [
    [openAndKeep('Open a file of words', 'Keep these words'), 'The file replaced the words'],
    [openAndKeep('Replace the translation', 'Keep this translation'), 'The file is now the translation'],
    [() => press(host, 'Remove the translation'), 'The translation was removed'],
    [
      () =>
        box(host)
          .fill('')
          .then(() => press(host, 'Save the words')),
      'The words were removed',
    ],
  ]) {
    await change();
    await sees(host, said);
    expect(await words()).not.toEqual(timed);
    await undo(host);
    await shows(host, 'Silent night\n= Stille Nacht');
    expect(await words()).toEqual(timed);
  }
});

test('words that are added with their sound files are shown, and saved only when they are kept', async () => {
  const { api, studioUrl } = await serve();
  const sound = readFileSync(await generate(join(scratch(), 'a.wav'), 'sine=440:d=1'));
  const files = {
    ...{ 'Carol.wav': sound, 'carol.lrc': '[00:00.50]Hush', 'Hymn.wav': sound, 'Hymn.txt': 'Amen' },
    ...{ 'Psalm.wav': sound, 'Psalm.txt': ' ' },
  };
  const host = await launch(studioUrl);
  await follow(host, 'Library');
  await host
    .getByLabel('Choose files')
    .setInputFiles(Object.entries(files).map(([name, data]) => ({ name, mimeType: '', buffer: Buffer.from(data) })));
  await sees(host, 'Psalm.wav was added, but not the words in Psalm.txt');
  expect(await host.getByLabel('How carol.lrc was read').inputValue()).toBe('[00:00.50]Hush');
  const tracks = (await api('GET', '/tracks')).body;
  const texts = async () => {
    const all = await Promise.all(tracks.map(({ id }) => api('GET', `/tracks/${id}/words`)));
    return all.map(({ body }) => [...body.cues, ...body.verses][0]?.text);
  };
  expect(await texts()).toEqual([undefined, undefined, undefined]);
  await checkPage(host, 'words-beside');
  await press(host, 'Keep the words of all 2 tracks');
  await expect.poll(texts).toEqual(['Hush', 'Amen', undefined]);
});
