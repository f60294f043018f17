// Compiles the server with tsc and bundles the pages with esbuild, both into dist/.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

await build({
  entryPoints: {
    listen: 'web/listen/main.tsx',
    screen: 'web/screen/main.tsx',
    studio: 'web/studio/main.tsx',
    icon: 'web/shared/icon.svg',
  },
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  loader: { '.svg': 'copy' },
  // Old enough for the phones that our listeners keep: iOS 12 and Android 5.
  target: ['es2017'],
  logLevel: 'warning',
});

// Types are checked by `npm test`; a host's start should not wait for that.
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', '.', '--noCheck'], { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
