// Compiles the server with tsc and bundles the pages with esbuild, both into dist/.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { compileCatalogue, sourceMessages, translatedLanguages } from './catalogues.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const web = {
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  // Old enough for the phones that our listeners keep: iOS 12 and Android 5.
  target: ['es2017'],
  logLevel: 'warning',
};
await build({
  ...web,
  entryPoints: {
    listen: 'web/listen/main.tsx',
    embed: 'web/embed/main.tsx',
    wait: 'web/wait/main.ts',
    screen: 'web/screen/main.tsx',
    device: 'web/device/main.tsx',
    past: 'web/past/main.tsx',
    studio: 'web/studio/main.tsx',
    notice: 'web/styles/notice.css',
    icon: 'web/styles/icon.svg',
  },
  loader: { '.svg': 'copy' },
});

/** hls.js takes each feature from its default settings. Those that are taken out there drop out of the bundle. */
const withoutUnusedFeatures = {
  name: 'hls.js without subtitles, encryption, advertising or telemetry',
  setup(bundler) {
    const feature = /^( +(?:(?:subtitle\w+|timeline|eme|cmcd|interstitials)Controller|cueHandler)): \w+/gm;
    bundler.onLoad({ filter: /hls\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(feature, '$1: undefined'),
    }));
  },
};
// A picture needs the part of hls.js that plays two tracks. Only rooms with video get this heavier script.
await build({
  ...web,
  entryPoints: { watch: 'web/listen/main.tsx', 'embed-watch': 'web/embed/main.tsx' },
  alias: { 'hls.js/light': 'hls.js' },
  plugins: [withoutUnusedFeatures],
  loader: { '.css': 'empty' },
});

// Each catalogue is made twice: as JSON for the server's own pages, and as a script that a page loads before its own.
mkdirSync('dist/locales');
const english = sourceMessages();
for (const language of ['en', ...translatedLanguages()]) {
  const messages = compileCatalogue(language, english);
  writeFileSync(`dist/locales/${language}.json`, JSON.stringify(messages));
  writeFileSync(`dist/web/language-${language}.js`, `self.catalogue=${JSON.stringify({ language, messages })}`);
}

// Types are checked by `npm test`; a host's start should not wait for that.
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', '.', '--noCheck'], { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
