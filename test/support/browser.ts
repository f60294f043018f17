import { chromium } from 'playwright-core';
import { afterAll, onTestFinished } from 'vitest';
import { findBrowser } from '../../scripts/find-browser.mjs';

/**
 * One real browser for a test file. The function that it returns opens a page, in a profile of its own. Any host named
 * `church.test` is this machine, and an insecure origin, as a server on a church's Wi-Fi is.
 */
export async function useBrowser(...args) {
  const browser = await chromium.launch({
    executablePath: findBrowser(),
    args: ['--disable-gpu', '--no-proxy-server', '--host-resolver-rules=MAP church.test 127.0.0.1', ...args],
  });
  afterAll(() => browser.close());
  return async (url, { before, ...options } = {}) => {
    const context = await browser.newContext({ viewport: { width: 360, height: 720 }, ...options });
    onTestFinished(() => context.close());
    const page = await context.newPage();
    await before?.(page);
    await page.goto(url);
    return page;
  };
}
