import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { findBrowser } from '../../scripts/find-browser.mjs';
import type { Scope } from '../support/scope.ts';

type Environment = Record<string, string>;

export async function openChromium(scope: Scope, url: URL, environment: Environment): Promise<Page> {
  const browser = await chromium.launch({
    executablePath: findBrowser(),
    env: { ...process.env, ...environment },
    ignoreDefaultArgs: ['--mute-audio'],
    args: ['--disable-gpu', '--disable-quic', '--no-proxy-server'],
  });
  scope.defer(() => browser.close());
  const page = await browser.newPage();
  await page.addInitScript('performance.setResourceTimingBufferSize(10000)');
  // On the weakest link, the page's script alone takes about half a minute.
  await page.goto(url.href, { timeout: 90_000 });
  return page;
}

/** Playwright cannot drive a stock Firefox, so it is allowed to play without a tap. */
export function openFirefox(scope: Scope, url: URL, environment: Environment): void {
  const profile = scope.folder();
  const preferences = {
    'media.autoplay.default': 0,
    'network.dns.disabled': true,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
  };
  const lines = Object.entries(preferences).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(profile, 'user.js'), lines.join(''));
  const args = ['--headless', '--profile', profile, `${url}?autoplay=1`];
  scope.start('firefox-esr', args, { env: { ...environment, HOME: profile } });
}
