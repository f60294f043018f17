import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { listen } from '../../src/server/network.ts';
import { answers, freePort } from './ports.ts';
import type { Scope } from './scope.ts';

/** hls.js as it comes, behind the one button that the benchmarks look for. */
function playerPage(hlsUrl: string): string {
  const script = readFileSync(createRequire(import.meta.url).resolve('hls.js/dist/hls.min.js'), 'utf8');
  return `<!doctype html><meta charset="utf-8"><audio></audio><button>Listen</button><script>${script}</script><script>
    document.querySelector('button').onclick = () => {
      const [hls, audio] = [new Hls(), document.querySelector('audio')];
      hls.loadSource('${hlsUrl}');
      hls.attachMedia(audio);
      audio.play();
    };
  </script>`;
}

/** MediaMTX with its default low-latency HLS, and every other protocol but RTMP turned off. */
export async function startMediaMtx(scope: Scope): Promise<{ rtmpUrl: string; listenUrl: string }> {
  const [rtmp, hls] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const folder = scope.folder();
  const settings = { rtmpAddress: rtmp, hlsAddress: hls, rtsp: false, webrtc: false, srt: false, paths: { room: {} } };
  // JSON is YAML too.
  writeFileSync(join(folder, 'mediamtx.yml'), JSON.stringify(settings));
  scope.start('mediamtx', [], { cwd: folder });
  await answers(`http://${hls}/`);

  const page = playerPage(`http://${hls}/room/index.m3u8`);
  const pages = createServer((_request, response) => response.setHeader('Content-Type', 'text/html').end(page));
  scope.defer(() => pages.close());
  return { rtmpUrl: `rtmp://${rtmp}/room`, listenUrl: `http://127.0.0.1:${await listen(pages, '127.0.0.1', 0, '')}/` };
}
