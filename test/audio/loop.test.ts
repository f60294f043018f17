import { join as joinPath } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loop } from '../../src/audio/loop.ts';
import { decodeFile } from '../../src/ffmpeg/decode.ts';
import { ffmpeg, generate, scratch } from '../support/media.ts';
import { collect, join, levelOf, noise, part, sharpestCorner, sine, synthesise, windows } from '../support/sound.ts';

const looped = (pcm, seconds) =>
  collect(
    loop(async function* () {
      for (let at = 0; at < pcm.length; at += 20_000) yield pcm.slice(at, at + 20_000);
    }),
    seconds,
  );

test('a held note of any length and pitch loops with no dip and no click', async () => {
  const lengths = fc.double({ min: 0.2, max: 3, noNaN: true });
  await fc.assert(
    fc.asyncProperty(lengths, fc.integer({ min: 100, max: 900 }), async (seconds, hertz) => {
      const note = synthesise(seconds, sine(hertz, -15));
      const heard = await looped(note, 2.5 * seconds);
      for (const level of windows(heard, 0.04)) expect(Math.abs(level + 15)).toBeLessThan(1);
      expect(sharpestCorner(heard)).toBeLessThan(2 * sharpestCorner(note) + 1e-3);
    }),
    { numRuns: 20 },
  );
});

test('unrelated sound keeps its loudness across the seam', async () => {
  const heard = await looped(synthesise(4, noise(-20)), 10);
  for (const level of windows(heard, 0.1)) expect(Math.abs(level + 20)).toBeLessThan(0.5);
});

test('the silence around a recording is not a gap, and a rest within it stays', async () => {
  const [tone, rest] = [synthesise(1, sine(300, -15)), synthesise(0.5, () => 0)];
  const heard = await looped(join([rest, tone, rest, tone, rest]), 4.5);
  expect(levelOf(part(heard, 1.1, 1.4))).toBe(Number.NEGATIVE_INFINITY);
  expect(Math.min(...windows(part(heard, 1.6, 3.1), 0.02))).toBeGreaterThan(-17);
});

test.each([0, 1, 5, 100])('%i samples still make an endless stream', async (samples) => {
  const heard = await looped(new Float32Array(2 * samples).fill(0.1), 3);
  expect(heard).toHaveLength(3 * 96_000);
  expect(heard.every(Number.isFinite)).toBe(true);
});

test('a long MP3, decoded afresh for each turn, has no gap or click', async () => {
  const path = await generate(joinPath(scratch(), 'bed.mp3'), 'sine=333:d=21.37:r=44100');
  let turns = 0;
  const open = () => {
    turns++;
    return decodeFile(ffmpeg, path);
  };
  const heard = part(await collect(loop(open), 45), 0.1);
  const levels = windows(heard, 0.03);
  expect(turns).toBe(3);
  expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(1);
  expect(sharpestCorner(heard)).toBeLessThan(0.002);
});

test('after its first turn, long music is read no more than a few seconds ahead', async () => {
  const second = synthesise(1, noise(-20));
  let [read, played, mostAhead] = [0, 0, 0];
  const open = async function* () {
    for (let count = 0; count < 25; count++) {
      read++;
      yield second.slice();
    }
  };
  for await (const pcm of loop(open)) {
    if (read > 25) mostAhead = Math.max(mostAhead, read - played);
    played += pcm.length / second.length;
    if (read === 50) break;
  }
  expect(mostAhead).toBeGreaterThan(0);
  expect(mostAhead).toBeLessThan(5);
});
