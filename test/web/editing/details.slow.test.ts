import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { formatTime, moveEdge, parseTrimTime, timeOf } from '../../../web/studio/details/trim-times.ts';
import { useBrowser } from '../../support/browser.ts';
import { generate, scratch } from '../../support/media.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';
import { addTone, song } from '../../support/services.ts';

const launch = await useBrowser();
const HYMN = `Abide with me; fast falls the eventide;
The darkness deepens; Lord, with me abide;
When other helpers fail and comforts flee,
Help of the helpless, O abide with me.`;
const PSALM =
  'Yea, though I walk through the valley of the shadow of death, I will fear no evil: for thou art with me; thy rod and thy staff they comfort me.';
const VERSICLES = `Leader: O Lord, open thou our lips.
All: And our mouth shall shew forth
thy praise.
Leader: O God, make speed to save us.`;

const unfold = (page, name) => page.locator('summary', { hasText: name }).click();
const keep = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
async function type(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press('Tab');
}

test('a time is read as it is written, and no move of a trim leaves nothing to play', () => {
  const tenths = fc.nat(200_000).map((count) => count / 10);
  fc.assert(fc.property(tenths, (time) => parseTrimTime(formatTime(time)) === time));
  expect(parseTrimTime('1.30')).toBeUndefined();
  expect(['65', '1:05,5', '1:75', '-1', 'soon'].map(parseTrimTime)).toEqual([
    65,
    65.5,
    undefined,
    undefined,
    undefined,
  ]);
  const moves = fc.array(fc.tuple(fc.constantFrom('start', 'end'), fc.double({ min: -9, max: 99, noNaN: true })));
  fc.assert(
    fc.property(fc.double({ min: 0.1, max: 90, noNaN: true }), moves, (length, list) => {
      const trim = list.reduce((now, [edge, time]) => moveEdge(now, edge, time, length), { start: 0 });
      return trim.start >= 0 && timeOf(trim, 'end', length) - trim.start >= Math.min(length, 0.4);
    }),
  );
});

test('a host fetches a track, duplicates a service, adjusts the copy and prints it', async () => {
  const server = await serve({ allowPrivateUrls: true });
  const { api } = server;
  const sound = readFileSync(await generate(join(scratch(), 'bell.wav'), 'sine=500:d=1:r=8000'));
  const site = createServer(({ url }, response) => response.writeHead(url === '/Bell.wav' ? 200 : 404).end(sound));
  await new Promise((resolve) => site.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => site.close().closeAllConnections());
  const [hymn, wordless] = [await addTone(server, 'Eventide', 440, 20), await addTone(server, 'Voluntary', 330)];
  await api('PUT', `/tracks/${hymn}/words`, Buffer.from(`{title: Eventide}\n{copyright: Public domain}\n${HYMN}`));
  const items = [
    song(hymn),
    { kind: 'prayer', title: 'Opening', text: VERSICLES },
    { kind: 'scripture', title: 'The psalm', text: PSALM, translation: 'Aunque ande en valle de sombra de muerte' },
    { kind: 'silence', seconds: 2 },
    song(wordless),
  ];
  const original = (await api('POST', '/services', { title: 'Vespers', items })).body;

  const host = await launch(server.studioUrl, { before: failOnErrors, viewport: { width: 1200, height: 900 } });
  await follow(host, 'Library');
  await unfold(host, 'Add from a web address');
  for (const name of ['Missing.wav', 'Bell.wav']) {
    await host.getByLabel('Address of the sound file').fill(`http://127.0.0.1:${site.address().port}/${name}`);
    await press(host, 'Fetch it');
  }
  await sees(host, /Missing.wav was not added.*404/);
  await host.getByRole('link', { name: 'Bell' }).waitFor();
  await checkPage(host, 'by-address');

  await follow(host, 'Services');
  await follow(host, 'Vespers');
  await press(host, 'Duplicate');
  await expect.poll(() => host.getByLabel('Title', { exact: true }).inputValue()).toBe('Vespers (copy)');
  const copy = async () => (await api('GET', `/services/${host.url().split('/').pop()}`)).body;
  const first = async () => (await copy()).items[0];

  await unfold(host, 'Details of Eventide');
  const start = host.getByRole('slider', { name: 'Start of the trim' });
  await start.hover();
  const [{ x, y }, { width }] = [await start.boundingBox(), await host.locator('.trim').boundingBox()];
  await host.mouse.down();
  await host.mouse.move(x + 12 + width / 4, y + 30, { steps: 4 });
  await host.mouse.up();
  await start.press('ArrowRight');
  await type(host, 'End at', '0:03');
  await sees(host, 'Type a time from 0:06 to 0:20.');
  await type(host, 'End at', '0:07');
  await type(host, 'Louder or softer, in decibels', '-3');
  await type(host, 'Its own title', 'First hymn');
  await expect.poll(first).toMatchObject({ title: 'First hymn', gain: -3, trim: { start: 5.5, end: 7 } });
  await press(host, 'Play the start');
  await host.waitForFunction(
    () => document.querySelector('audio')?.played.length && document.querySelector('audio').paused,
  );
  const heard = await host
    .locator('audio')
    .evaluate(({ played }) => [played.start(played.length - 1), played.end(played.length - 1)]);
  expect(heard.map(Math.floor)).toEqual([5, 7]);

  await unfold(host, 'Pauses, fades and reading pace');
  await type(host, 'Volume, in percent', '7');
  await type(host, 'Words a minute', '90');
  await expect.poll(copy).toMatchObject({ backgroundVolume: 0.07, wordsPerMinute: 90 });
  await checkPage(host, 'details');
  await type(host, 'Its own title', '');
  await unfold(host, 'Details of Silence');
  await host.getByLabel('Play the background under it').check();
  await expect.poll(async () => (await copy()).items[3].music).toBe(true);
  await api('PATCH', `/tracks/${hymn}`, { title: 'Abide with me' });
  await expect.poll(async () => (await first()).title).toBe('Abide with me');
  expect((await api('GET', `/services/${original.id}`)).body.items[0]).toMatchObject({ gain: 0, trim: { start: 0 } });

  await host.evaluate('void (window.print = () => { window.printed = true; })');
  await press(host, 'Print');
  await host.waitForFunction(() => window.printed);
  await host.emulateMedia({ media: 'print' });
  await host.setViewportSize({ width: 660, height: 900 });
  const paper = await host.locator('body').innerText();
  for (const words of ['Abide with me', 'O abide with me.', 'Public domain', PSALM, 'Aunque', 'Voluntary']) {
    expect(paper).toContain(words);
  }
  expect(paper).not.toContain('Duplicate');
  expect((await host.locator('.response').allTextContents()).join('')).toMatch(/^All: .*\nthy praise.\n$/);
  await keep(host, 'print');
});

/** Runs in the page: how many words each line has on each of its rows, and whether the stage holds it all. */
function measureStage() {
  const stage = document.querySelector('.stage');
  const lines = [...stage.querySelectorAll('.line')].map(({ firstChild: text }) => {
    const rows = new Map();
    for (const { index } of text.data.matchAll(/\S+/g)) {
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + 1);
      const { top } = range.getBoundingClientRect();
      rows.set(top, (rows.get(top) ?? 0) + 1);
    }
    return [...rows.values()];
  });
  const fits = stage.scrollHeight <= stage.clientHeight && stage.scrollWidth <= stage.clientWidth;
  return { lines, fits, size: Number.parseFloat(stage.style.fontSize) };
}

test('the projector keeps a hymn’s lines whole, and wraps a long verse evenly', async () => {
  const server = await serve();
  const track = await addTone(server, 'Evening', 440, 9);
  const slides = { hymn: HYMN, psalm: PSALM, responses: VERSICLES };
  const cues = Object.values(slides).map((text, at) => `00:00:0${3 * at}.000 --> 00:00:0${3 * at + 3}.000\n${text}`);
  await server.api('PUT', `/tracks/${track}/words`, Buffer.from(`WEBVTT\n\n${cues.join('\n\n')}\n`));
  const screen = await launch(`${server.base}/r/main/screen`, { before: failOnErrors });
  for (const [at, [name, text]] of Object.entries(slides).entries()) {
    await server.api('PUT', '/rooms/main/session', { track, position: 3 * at + 1, playing: false });
    await sees(screen, text.slice(0, 20));
    for (const [width, height] of [
      [1280, 720],
      [1024, 768],
    ]) {
      await screen.setViewportSize({ width, height });
      await expect
        .poll(() => screen.evaluate(measureStage))
        .toSatisfy(({ lines, fits, size }) => {
          const isWell = (rows) => (name === 'psalm' ? rows.length > 1 && Math.min(...rows) > 2 : rows.length === 1);
          return fits && size >= 5 && lines.every(isWell);
        });
      await keep(screen, `${name}-${width}`);
    }
  }
  expect(await screen.locator('.response').count()).toBe(2);
});
