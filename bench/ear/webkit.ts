// WebKitGTK, which is as near as Linux comes to an iPhone's browser, driven by WebDriver on a screen of its own.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../support/ports.ts';
import type { Scope } from '../support/scope.ts';

const DRIVER = '/usr/bin/WebKitWebDriver';
const START_SECONDS = 30;
const COMMAND_SECONDS = 60;

export const hasWebKit: boolean = existsSync(DRIVER);

export interface WebKitPage {
  /** Runs the body of a function in the page, and gives what it returns. */
  run<Result>(body: string): Promise<Result>;
  /** Taps the button with this text, as a person would, so that the page may make sound. */
  tap(name: string): Promise<void>;
}

/** Returns the value for `DISPLAY`. */
async function startScreen(scope: Scope): Promise<string> {
  const { stdout } = scope.start('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '800x900x24'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const signal = AbortSignal.timeout(START_SECONDS * 1000);
  const [number] = stdout ? await once(stdout, 'data', { signal }).catch(() => []) : [];
  if (!number) throw new Error('Xvfb did not start. Install xvfb.');
  return `:${String(number).trim()}`;
}

async function command<Value>(method: string, url: string, body?: object): Promise<Value> {
  const signal = AbortSignal.timeout(COMMAND_SECONDS * 1000);
  const response = await fetch(url, { method, body: JSON.stringify(body), signal });
  const { value } = (await response.json()) as { value: Value };
  if (!response.ok) throw new Error(`WebKit refused ${method} ${url}: ${JSON.stringify(value)}`);
  return value;
}

/** Returns the driver's address. */
async function startDriver(scope: Scope, environment: Record<string, string>): Promise<string> {
  const home = scope.folder();
  const env = { ...environment, HOME: home, DISPLAY: await startScreen(scope), WEBKIT_DISABLE_COMPOSITING_MODE: '1' };
  const port = await freePort();
  scope.start(DRIVER, ['--host=127.0.0.1', `--port=${port}`], { env });
  const driver = `http://127.0.0.1:${port}`;
  for (let tries = 0; !(await command('GET', `${driver}/status`).catch(() => false)); tries++) {
    if (tries === START_SECONDS * 10) throw new Error('WebKit did not start. Install webkit2gtk-driver.');
    await sleep(100);
  }
  return driver;
}

/** Opens a page that, as on an iPhone, has `ManagedMediaSource` and no `MediaSource`. */
export async function openWebKit(scope: Scope, url: URL, environment: Record<string, string>): Promise<WebKitPage> {
  const driver = await startDriver(scope, environment);
  const { sessionId } = await command<{ sessionId: string }>('POST', `${driver}/session`, { capabilities: {} });
  const session = `${driver}/session/${sessionId}`;
  // This closes the browser. If that fails, the browser ends with its screen.
  scope.defer(() => command('DELETE', session).catch(() => {}));
  await command('POST', `${session}/timeouts`, { implicit: START_SECONDS * 1000 });
  await command('POST', `${session}/url`, { url: url.href });

  const page: WebKitPage = {
    run: (script) => command('POST', `${session}/execute/sync`, { script, args: [] }),
    async tap(name) {
      const query = { using: 'xpath', value: `//button[normalize-space()="${name}"]` };
      const [id] = Object.values(await command<Record<string, string>>('POST', `${session}/element`, query));
      await command('POST', `${session}/element/${id}/click`, {});
    },
  };
  // WebDriver cannot run a script ahead of the page's own. This is soon enough, as nothing is played before a tap.
  await page.run('delete window.MediaSource');
  return page;
}
