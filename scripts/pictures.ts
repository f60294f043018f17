// Takes the manual's pictures from the real studio: `npm run build && npx tsx scripts/pictures.ts`.
// It follows the steps of docs/hosts by the names that they give, so it fails if one of those controls is renamed.

import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { type BrowserContext, chromium, type Locator, type Page } from 'playwright-core';
import { Scope } from '../bench/support/scope.ts';
import { type Server, startServer, TOKEN } from '../bench/support/server.ts';
import { findFfmpeg } from '../src/ffmpeg/find.ts';
import { findBrowser } from './find-browser.mjs';

const IMAGES = fileURLToPath(new URL('../docs/images', import.meta.url));
const DESKTOP = { width: 1100, height: 800 };
const PHONE = { width: 360, height: 640 };
const PROJECTOR = { width: 800, height: 450 };

const HYMN = 'Abide with me';
/** By Henry Francis Lyte, 1847; in the public domain. */
const HYMN_WORDS = `Verse 1
Abide with me; fast falls the eventide;
The darkness deepens; Lord, with me abide.

Verse 2
Swift to its close ebbs out life's little day;
Earth's joys grow dim; its glories pass away.
`;
const CHORD = 'aevalsrc=0.1*(sin(2*PI*262*t)+sin(2*PI*330*t)+sin(2*PI*392*t)):d=150';
/** Noise that rises and falls as syllables do, so that the meters move. */
const VOICE = 'anoisesrc=color=pink:amplitude=0.6:duration=20,tremolo=f=3:d=0.9';

const ffmpeg = await findFfmpeg();

async function generate(path: string, source: string): Promise<string> {
  await execa(ffmpeg.path, ['-v', 'error', '-f', 'lavfi', '-i', source, path]);
  return path;
}

/** A palette makes the file a third of the size, and a page has few colours. */
async function photograph(subject: Page | Locator, name: string): Promise<void> {
  const palette = 'split[a][b];[a]palettegen=max_colors=64:reserve_transparent=0[p];[b][p]paletteuse=dither=none';
  const args = ['-v', 'error', '-f', 'png_pipe', '-i', '-', '-vf', palette, '-c:v', 'png', '-f', 'image2pipe', '-'];
  const { stdout } = await execa(ffmpeg.path, args, { input: await subject.screenshot(), encoding: 'buffer' });
  await writeFile(join(IMAGES, `${name}.png`), stdout);
}

const card = (page: Page, name: string): Locator =>
  page.locator('section.card', { has: page.getByRole('heading', { name, exact: true }) });
const press = (within: Page | Locator, name: string): Promise<void> =>
  within.getByRole('button', { name, exact: true }).click();
const follow = (page: Page, name: string): Promise<void> => page.getByRole('link', { name, exact: true }).click();

async function open(context: BrowserContext, url: string, size: typeof DESKTOP): Promise<Page> {
  const page = await context.newPage();
  await page.setViewportSize(size);
  await page.goto(url);
  return page;
}

async function buildService(studio: Page): Promise<void> {
  await follow(studio, 'Services');
  await follow(studio, 'New service');
  await studio.getByLabel('Title', { exact: true }).fill('Sunday evening');
  await studio.getByLabel('Add a track').selectOption({ label: HYMN });
  await press(studio, 'Add');
  await press(studio, 'Add a Bible reading');
  await studio.keyboard.type('Psalm 23');
  await studio.getByText('my shepherd').first().waitFor();
  await press(studio, 'Add this reading');
  await press(studio, 'Add a live part');
  await studio.getByLabel('What it is called').fill('Sermon');
  await press(studio, 'Add this part');
  await studio.getByText('Saved and ready').waitFor();
  await photograph(studio.locator('.columns'), 'service');
}

async function schedule(studio: Page): Promise<void> {
  await follow(studio, 'Services');
  const sunday = new Date();
  sunday.setUTCDate(sunday.getUTCDate() + 7 - sunday.getUTCDay());
  await studio.getByLabel('What to play').selectOption({ label: 'Sunday evening' });
  await studio.getByText('Every week, starting on this date').click();
  await studio.getByLabel('When', { exact: true }).fill(`${sunday.toISOString().slice(0, 10)}T18:30`);
  await press(studio, 'Add to the schedule');
  await studio.getByText('and every week').waitFor();
  await photograph(card(studio, 'Schedule'), 'schedule');
}

async function goLive(studio: Page): Promise<void> {
  await follow(studio, 'Live');
  await press(studio, 'Check my microphone');
  await studio.getByLabel('Set for').waitFor();
  await studio.waitForTimeout(3000);
  await photograph(card(studio, 'Speak to your group'), 'go-live');
  await press(studio, 'Go live');
  await studio.getByLabel('Play a song or a service').selectOption({ label: 'Sunday evening' });
  await press(card(studio, 'Music'), 'Play');
}

async function showWords(context: BrowserContext, studio: Page, server: Server): Promise<void> {
  const projector = await open(context, `${server.base}/r/main/screen`, PROJECTOR);
  const listener = await open(context, `${server.base}/r/main`, PHONE);
  await press(listener, 'Listen');
  await press(studio, 'Show the first verse');
  for (const page of [projector, listener]) {
    await page.getByText('fast falls the eventide').first().waitFor();
    await page.getByText('Swift to its close').first().waitFor({ state: 'hidden' });
  }
  await studio.getByRole('heading', { name: '1 listening' }).waitFor();
  await studio.waitForTimeout(3000);
  await photograph(projector, 'projector');
  await photograph(listener, 'listener-phone');
  await photograph(card(studio, 'Words'), 'words');
  await studio.evaluate('scrollTo(0, 0)');
  await photograph(studio, 'studio-desktop');
  await Promise.all([projector.close(), listener.close()]);
}

async function endAndShare(studio: Page): Promise<void> {
  await press(studio, 'End the broadcast');
  await press(studio, 'Yes, end the broadcast');
  await photograph(card(studio, 'Your recording is ready'), 'recording');
  await press(studio, 'Publish');
  await studio.getByRole('link', { name: 'Open it in past services' }).waitFor();
}

await Scope.run(async (scope) => {
  const folder = scope.folder();
  const server = await startServer(scope);
  await server.api('PATCH', '/rooms/main', { name: 'Evening worship' });
  const hymn = await server.upload(await generate(join(folder, `${HYMN}.flac`), CHORD));
  await server.api('PUT', `/tracks/${hymn}/words`, HYMN_WORDS);

  const microphone = await generate(join(folder, 'voice.wav'), VOICE);
  const browser = await chromium.launch({
    executablePath: findBrowser(),
    args: [
      '--no-proxy-server',
      '--use-fake-device-for-media-stream',
      `--use-file-for-fake-audio-capture=${microphone}`,
    ],
  });
  scope.defer(() => browser.close());
  const context = await browser.newContext({ permissions: ['microphone'], locale: 'en-GB', timezoneId: 'UTC' });
  const studio = await open(context, `${server.base}/studio#key=${TOKEN}`, DESKTOP);

  await buildService(studio);
  await schedule(studio);
  await goLive(studio);
  await showWords(context, studio, server);
  await endAndShare(studio);
});
