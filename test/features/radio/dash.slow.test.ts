import { parseXml } from '@rgrove/parse-xml';
import { expect, test } from 'vitest';
import { monotonicClock } from '../../../src/base/clock.ts';
import { useBrowser } from '../../support/browser.ts';
import { decode } from '../../support/media.ts';
import { quietRoom, VOICE } from '../../support/outputs.ts';
import { toneLevel } from '../../support/sound.ts';
import { textOf } from '../../support/video.ts';

const open = await useBrowser('--autoplay-policy=no-user-gesture-required');
const PATIENT = { timeout: 60_000, interval: 200 };

/** Stock dash.js on another site's page. The function that it returns tells what is being heard and seen. */
async function play(server, url) {
  const page = await open(`http://localhost:${server.port}/healthz`, { bypassCSP: true });
  await page.addScriptTag({ path: 'node_modules/dashjs/dist/modern/umd/dash.mediaplayer.min.js' });
  await page.evaluate((url) => {
    const video = document.body.appendChild(document.createElement('video'));
    const context = new AudioContext({ sampleRate: 48_000 });
    const analyser = new AnalyserNode(context, { fftSize: 4096, smoothingTimeConstant: 0 });
    context.createMediaElementSource(video).connect(analyser).connect(context.destination);
    const player = dashjs.MediaPlayer().create();
    Object.assign(window, { video, analyser, player, errors: [], over: false });
    player.on('error', ({ error }) => errors.push(error.message));
    player.on('playbackEnded', () => Object.assign(window, { over: true }));
    player.initialize(video, url, true);
  }, url);
  return () =>
    page.evaluate(() => {
      const levels = new Float32Array(analyser.frequencyBinCount);
      analyser.getFloatFrequencyData(levels);
      const loudest = Math.max(...levels);
      const canvas = new OffscreenCanvas(32, 1).getContext('2d');
      if (video.videoWidth > 0) canvas.drawImage(video, 0, video.videoHeight / 2, video.videoWidth, 2, 0, 0, 32, 1);
      const [edge, middle] = [2, 16].map((column) => canvas.getImageData(column, 0, 1, 1).data[0]);
      return {
        hertz: loudest > -60 ? 100 * Math.round((levels.indexOf(loudest) * 48_000) / 4096 / 100) : 0,
        isCandle: middle > 100 && middle > 2 * edge,
        heights:
          player.isReady() && video.readyState > 0 && player.getRepresentationsByType('video').map((r) => r.height),
        time: video.currentTime,
        over,
        errors,
      };
    });
}

/** Until its next reload tells it of the end, a player may ask for a segment past it. No other error is allowed. */
async function playsOut(playing, stream) {
  await expect.poll(playing, PATIENT).toMatchObject({ over: true });
  const end = Math.min(...stream.tracks().map(([, { sequence }]) => sequence));
  const isPastTheEnd = (error) => Number(/-(\d+)\.m4s is not available/.exec(error)?.[1]) >= end;
  expect((await playing()).errors.filter((error) => !isPastTheEnd(error))).toEqual([]);
}

async function manifestAt(url) {
  const { root } = parseXml(await textOf(url));
  const child = (name) => root.children.find((element) => element.name === name);
  return { ...root.attributes, reloadUrl: new URL(child('Location').text, url).href };
}

test('dash.js plays a locked room’s sound by the server’s clock, is counted, and hears it to the end', async () => {
  const clock = monotonicClock(Date.now() / 1000 - 3600);
  const server = await quietRoom({ clock, room: { passphrase: 'amen' } });
  const { api, base, speak, room, outputs, addSong } = server;
  const { dashUrl } = await outputs();
  // A second broadcast, so that neither numbers nor timestamps begin at 0.
  server.rooms.main.goLive();
  await api('POST', '/rooms/main/end');
  await speak();
  expect(server.rooms.main.broadcast.stream.startPosition).toBeGreaterThan(0);
  expect((await fetch(`${base}/r/main/live.mpd`)).status).toBe(401);

  const playing = await play(server, dashUrl);
  await expect.poll(playing, PATIENT).toMatchObject({ hertz: VOICE, errors: [] });
  expect(await room()).toMatchObject({ listeners: 1 });
  const { reloadUrl } = await manifestAt(dashUrl);
  const { stream } = server.rooms.main.broadcast;
  await api('POST', '/rooms/main/end');
  await playsOut(playing, stream);
  const { type, mediaPresentationDuration } = await manifestAt(reloadUrl);
  expect(type).toBe('static');
  expect((await playing()).time).toBeCloseTo(Number.parseFloat(mediaPresentationDuration.slice(2)), 0);
  expect((await fetch(`${dashUrl}?stream=gone`)).status).toBe(404);
  expect(await room()).toMatchObject({ state: 'idle' });

  await api('PUT', '/rooms/main/session', { track: await addSong(500, 5) });
  expect((await fetch(dashUrl)).status).toBe(409);
});

test('dash.js shows the picture with its sound, and ffmpeg reads the manifest too', async () => {
  const server = await quietRoom({ room: { video: true, videoHeights: [360, 240] } });
  await server.speak();
  const { dashUrl } = await server.outputs();
  expect((await fetch(dashUrl)).headers.get('Content-Length')).toMatch(/^\d+$/);
  const playing = await play(server, dashUrl);
  await expect.poll(playing, PATIENT).toMatchObject({ hertz: VOICE, isCandle: true, heights: [240, 360], errors: [] });
  const heard = async () => toneLevel(await decode(dashUrl, '-vn', '-t', '0.5'), VOICE);
  await expect.poll(heard, PATIENT).toBeGreaterThan(-35);
  const { stream } = server.rooms.main.broadcast;
  await server.api('POST', '/rooms/main/end');
  await playsOut(playing, stream);
});
