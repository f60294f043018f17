import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { scratch } from '../../support/media.ts';
import { checkPage, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';
import { writeWav } from '../../support/services.ts';

const open = await useBrowser();

test('a dropped folder brings its sound with the words beside it, and one that cannot be taken says why', async () => {
  const root = scratch();
  function place(name: string): string {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    return join(root, name);
  }
  for (const [index, name] of ['Hymn', 'Advent/Carol', 'Easter/Anthem'].entries()) {
    writeWav(place(`Music/${name}.wav`), new Float32Array(9600).fill((index + 1) / 100));
  }
  const litter = ['desktop.ini', 'Thumbs.db', '.DS_Store', '._Hymn.wav', 'cover.jpg'];
  for (const name of [...litter, 'Advent/Carol.txt', 'Advent/Anthem.txt', 'Easter/Hymn.txt']) {
    writeFileSync(place(`Music/${name}`), 'A line to sing');
  }
  writeFileSync(place('Music/Tune.mid'), 'MThd\0\0\0\x06');
  for (const name of ['Thumbs.db', 'Empty/desktop.ini', `Deep/${'in/'.repeat(9)}a.wav`]) writeFileSync(place(name), '');
  for (let number = 0; number <= 2000; number++) writeFileSync(place(`Disk/${number}.wav`), '');

  const host = await open((await serve()).studioUrl);
  await follow(host, 'Library');
  await sees(host, 'or drop them here');
  const devtools = await host.context().newCDPSession(host);
  const files = ['Music', 'Empty', 'Deep', 'Disk', 'Thumbs.db'].map((name) => join(root, name));
  const drag = { x: 100, y: 200, data: { items: [], files, dragOperationsMask: 1 } };
  // The page takes a drop only once it has answered a drag.
  await devtools.send('Input.dispatchDragEvent', { type: 'dragEnter', ...drag });
  await expect
    .poll(async () => {
      await devtools.send('Input.dispatchDragEvent', { type: 'dragOver', ...drag });
      return host.locator('.drop.over').count();
    })
    .toBe(1);
  await devtools.send('Input.dispatchDragEvent', { type: 'drop', ...drag });

  await expect
    .poll(async () => (await host.locator('.list a').allTextContents()).sort())
    .toEqual(['Anthem', 'Carol', 'Hymn']);
  await expect.poll(() => host.locator('progress').count()).toBe(0);
  expect(await host.getByText(/^Words for/).allTextContents()).toEqual(['Words for Carol']);
  expect(await host.getByText(/was not added/).allTextContents()).toEqual([
    expect.stringMatching(/Empty .*no sound files/),
    expect.stringMatching(/Deep .*more than 8 deep/),
    expect.stringMatching(/Disk .*more than 2000 files/),
    expect.stringMatching(/^Tune.mid .*is a MIDI file/),
  ]);
  expect(await host.getByRole('button', { name: 'Try again' }).count()).toBe(0);
  await checkPage(host, 'folder-drop');
  await press(host, 'Keep these words');
});
