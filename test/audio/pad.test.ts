import { expect, test } from 'vitest';
import { chordPad } from '../../src/audio/pad.ts';
import { collect, part, peakOf, sharpestCorner, toneLevel, windows } from '../support/sound.ts';

test('the pad is even and soft for ten minutes, with no click', async () => {
  const levels = [];
  let last = new Float32Array(4);
  let [corner, peak] = [0, -100];
  for await (const pcm of chordPad()) {
    if (levels.length > 0) corner = Math.max(corner, sharpestCorner(Float32Array.of(...last, ...pcm.subarray(0, 8))));
    last = pcm.slice(-4);
    peak = Math.max(peak, peakOf(pcm));
    if (levels.push(...windows(pcm, 0.1)) === 6000) break;
  }
  expect(Math.min(...levels)).toBeGreaterThan(-27);
  expect(Math.max(...levels)).toBeLessThan(-16);
  expect(peak).toBeLessThan(-4);
  expect(corner).toBeLessThan(0.005);
});

test('it moves from chord to chord', async () => {
  const pad = await collect(chordPad(), 24);
  const [fSharp, b] = [369.99, 246.94];
  expect(toneLevel(part(pad, 6, 8), fSharp) - toneLevel(part(pad, 20, 22), fSharp)).toBeGreaterThan(20);
  expect(toneLevel(part(pad, 20, 22), b) - toneLevel(part(pad, 6, 8), b)).toBeGreaterThan(20);
});
