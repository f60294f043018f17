import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, sees } from '../../support/pages.ts';
import { publish, serve } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';

const open = await useBrowser('--autoplay-policy=document-user-activation-required');
const LONG_NAME = 'Evening Prayer with the Congregations of Wolverhampton and the Villages '.repeat(2).slice(0, 100);
const PATIENT = { timeout: 40_000 };

/** Runs in the page. Lists what is off the first screen, sticks out sideways, or is broken in mid-word. */
function layoutFaults() {
  const { scrollWidth, scrollHeight } = document.documentElement;
  const faults = scrollWidth > innerWidth ? [`${scrollWidth} px wide`] : [];
  if (document.querySelector('.embed') && scrollHeight > innerHeight) faults.push(`${scrollHeight} px tall`);
  for (const element of document.querySelectorAll('.main, .state, .device')) {
    const bottom = element.getBoundingClientRect().bottom + scrollY;
    if (bottom > innerHeight) faults.push(`"${element.textContent}" ends at ${bottom}`);
  }
  for (const { lastChild: text } of document.querySelectorAll('h1, .title, .line, .main, .state, .device')) {
    for (const { 0: word, index } of text?.textContent.matchAll(/\p{L}+/gu) ?? []) {
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      if (new Set([...range.getClientRects()].map(({ top }) => top)).size > 1) faults.push(`"${word}" is broken`);
    }
  }
  return faults;
}

/** The page in English, German and Arabic, with its text at 200% and the largest size of words. */
function openLarge(url, height) {
  const before = (page) => {
    failOnErrors(page);
    return page.addInitScript(`localStorage.setItem('evensong.listener', '{"wordScale":2}')`);
  };
  return Promise.all(
    ['en', 'de', 'ar'].map(async (lang) => {
      const page = await open(`${url}lang=${lang}`, { before, viewport: { width: 320, height } });
      await page.evaluate(() => {
        const root = document.documentElement;
        root.style.fontSize = `${2 * Number.parseFloat(getComputedStyle(root).fontSize)}px`;
      });
      return page;
    }),
  );
}

/** Waits for each page to show `selector`, then checks its layout at both widths. */
function checkLayout(pages, name, selector) {
  return Promise.all(
    pages.map(async (page) => {
      await page.locator(selector).first().waitFor(PATIENT);
      const label = `${name}-${await page.getAttribute('html', 'lang')}`;
      for (const width of [360, 320]) {
        await page.setViewportSize({ ...page.viewportSize(), width });
        await expect.poll(() => page.evaluate(layoutFaults), { message: `${label} at ${width}` }).toEqual([]);
      }
      if (!process.env.SCREENSHOTS) return;
      await page.evaluate(() => scrollTo(0, 0));
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${label}-first-screen.png`), caret: 'initial' });
    }),
  );
}

const tap = (pages, selector) => Promise.all(pages.map((page) => page.locator(selector).first().click()));

test('at 200% on a small phone, the button and the true state are on the first screen of a session', async () => {
  const server = await serve();
  await server.api('PATCH', '/rooms/main', { name: 'Abendgottesdienst', waitingMusic: false });
  const track = await addTone(server, 'Unsearchable Lovingkindness', 700, 120);
  await server.api('PUT', `/tracks/${track}/words`, Buffer.from('[00:00.00]Immortal, invisible, everlasting light'));
  const pages = await openLarge(`${server.base}/r/main?`, 568);
  const embeds = await openLarge(`${server.base}/r/main/embed?`, 220);
  const check = (name, selector) =>
    Promise.all([checkLayout(pages, name, selector), checkLayout(embeds, `embed-${name}`, '.main')]);
  await check('new', '.main');

  await tap([...pages, ...embeds], '.main');
  await server.api('PATCH', '/rooms/main', { name: LONG_NAME });
  await server.api('PUT', '/rooms/main/session', { track, startAt: new Date(Date.now() + 58_000) });
  await check('countdown', '[role=timer]');
  await server.api('PUT', '/rooms/main/session', { position: 1, playing: true });
  await check('words', '.line');
  await checkPage(pages[2], 'words-ar');

  await server.close();
  await checkLayout(pages, 'lost', '.state.warning');
  await checkLayout(embeds, 'embed-lost', '.state.warning');
  expect(await pages[0].locator('.state, .device').allTextContents()).toEqual([
    'Not connected',
    expect.stringContaining('The connection is lost'),
  ]);
});

test('so they are in a room with video, and behind the others; and choosing a language keeps the sound', async () => {
  const { api, base } = await serve();
  const { rtmpUrl } = (await api('PATCH', '/rooms/main', { name: LONG_NAME, video: true, videoHeights: [240] })).body;
  publish(rtmpUrl, 'sine=1000');
  const embeds = await openLarge(`${base}/r/main/embed?picture=1&`, 600);
  await checkLayout(embeds, 'embed-video', '.frame');
  await Promise.all(embeds.map((page) => page.close()));
  const pages = await openLarge(`${base}/r/main?`, 568);
  await checkLayout(pages, 'video', '.frame');
  await tap(pages, '.go-back summary');
  await tap(pages, '.go-back button');
  await checkLayout(pages, 'behind', '.enter');
  await checkPage(pages[1], 'behind-de');
  await Promise.all(pages.slice(1).map((page) => page.close()));

  // Asking the page anything would count as a tap, so the server is asked whether the new page plays.
  const [page] = pages;
  await Promise.all([page.waitForEvent('load'), page.getByLabel('Language').selectOption('de')]);
  const listeners = async () => (await api('GET', '/rooms/main/listeners')).body;
  // A loaded machine may make it trail, which is no fault here.
  const hears = async () => (await listeners()).some(({ inStep, trailing }) => inStep || trailing > 0);
  await expect.poll(hears, PATIENT).toBe(true);
  expect(await page.locator('.main').textContent()).toBe('Pause');
  await sees(page, 'Die Leitung ist auf Sendung');
});
