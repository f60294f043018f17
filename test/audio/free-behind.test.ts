import { expect, test } from 'vitest';
import { freeBehind } from '../../src/audio/free-behind.ts';
import { loop } from '../../src/audio/loop.ts';
import { sampleCount, silentPcm } from '../../src/audio/pcm.ts';
import { synthesise } from '../support/sound.ts';

test('memory is freed once the stream has left it, and not while another view of it is being read', async () => {
  const [first, second] = [new Float32Array(20_000), new Float32Array(20_000)];
  async function* pieces() {
    yield* [first.subarray(0, 5000), first.subarray(5000), second];
  }
  const seen = [];
  for await (const pcm of freeBehind(pieces())) seen.push([pcm.length, first.length]);
  expect(seen).toEqual([
    [5000, 20_000],
    [15_000, 20_000],
    [20_000, 0],
  ]);
});

test('a loop keeps no view of a piece that it has passed on, even through a long silence', async () => {
  async function* open() {
    yield synthesise(25, (time) => (time < 21 ? 0.1 : 0));
    for (let count = 0; count < 35; count++) yield silentPcm(48_000);
  }
  let samples = 0;
  for await (const pcm of freeBehind(loop(open))) {
    samples += sampleCount(pcm);
    if (samples > 35 * 48_000) break;
  }
  expect(samples).toBeGreaterThan(35 * 48_000);
});
