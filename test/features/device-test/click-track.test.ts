import { expect, test } from 'vitest';
import { runFfmpeg } from '../../../src/ffmpeg/process.ts';
import { ffmpeg } from '../../support/media.ts';
import { serve } from '../../support/server.ts';

test('the clicks fall in the middle of each second, across the joins of the loop', async () => {
  const { base } = await serve();
  const get = async (file) => Buffer.from(await (await fetch(`${base}/r/main/device/${file}`)).arrayBuffer());
  const segments = String(await get('index.m3u8')).match(/^\d+\.m4s$/gm);
  const media = Buffer.concat(await Promise.all(['init.mp4', ...segments.slice(0, 9)].map(get)));
  const raw = await runFfmpeg(ffmpeg, ['-i', 'pipe:0', '-ac', '1', '-f', 'f32le', 'pipe:1'], media);
  const onsets = [];
  for (let index = 0; index < raw.length / 4; index++) {
    if (Math.abs(raw.readFloatLE(4 * index)) < 0.25) continue;
    onsets.push(index / 48_000);
    index += 24_000;
  }
  expect(onsets).toHaveLength(Math.round((9 * 128 * 1024) / 48_000));
  for (const [second, onset] of onsets.entries()) expect(Math.abs(onset - second - 0.5)).toBeLessThan(0.001);
});

test('a file or a room that does not exist is not found', async () => {
  const { base } = await serve();
  for (const path of ['main/device/9999.m4s', 'main/device/other', 'nowhere/device/index.m3u8']) {
    expect((await fetch(`${base}/r/${path}`)).status, path).toBe(404);
  }
});
