// What npm runs before it packs a checkout or installs one from git. Neither need have the build's tools yet.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installPackages, run } from './run.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/**
 * For `npm install --global <git URL>`, npm runs a second `npm install` in a temporary clone, which inherits
 * `--global`. That one replaces the folder being installed with a link to the clone, which is about to be deleted. So
 * the folder is put back.
 *
 * Nothing may be unpacked into it meanwhile. That is why package.json has `bundleDependencies`: npm unpacks a package
 * that bundles anything before it starts on what that package depends on.
 */
function undoLinkToTemporaryClone() {
  const { npm_config_global: global, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: cloning } = process.env;
  if (global !== 'true' || !prefix || !cloning) return;
  const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'evensong');
  if (!existsSync(installed) || !lstatSync(installed).isSymbolicLink()) return;
  if (realpathSync(installed) !== realpathSync('.')) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

// `npx evensong` in a checkout comes here too, and must not take the build away from under a running server.
const onlyRunsIt = process.env.npm_command === 'exec' && existsSync('dist/.built');
if (!onlyRunsIt) {
  undoLinkToTemporaryClone();
  if (!existsSync('node_modules/esbuild')) installPackages();
  run(process.execPath, 'scripts/build.mjs');
}
