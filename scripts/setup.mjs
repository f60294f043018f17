// Makes a checkout ready to run: installs and builds whatever is missing or out of date.
// With --browser it also makes sure that the tests have a browser. It may import nothing that has to be installed.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installPackages, run } from './run.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function changedAt(path) {
  if (!existsSync(path)) return 0;
  const inside = statSync(path).isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : [];
  return Math.max(statSync(path).mtimeMs, ...inside);
}

function installBrowser() {
  if (process.getuid?.() === 0 && existsSync('/usr/bin/apt-get')) {
    run('apt-get', 'update', '-qq');
    run('apt-get', 'install', '-y', '-qq', 'chromium');
  } else {
    run(process.execPath, 'node_modules/playwright-core/cli.js', 'install', 'chromium');
  }
}

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) installPackages();

if (changedAt('dist/.built') < Math.max(...['src', 'web', 'package-lock.json'].map(changedAt))) {
  console.error('Building.');
  run(process.execPath, 'scripts/build.mjs');
}

if (process.argv.includes('--browser')) {
  const { findBrowser } = await import('./find-browser.mjs');
  if (!findBrowser()) installBrowser();
}
