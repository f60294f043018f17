import { expect, test } from 'vitest';
import { LoudnessMeter, levellingGain } from '../../src/library/loudness.ts';
import { loudnessOf } from '../support/services.ts';
import { decibels, join, noise, sine, synthesise } from '../support/sound.ts';

function levelsOf(pcm) {
  const meter = new LoudnessMeter();
  for (let at = 0; at < pcm.length; at += 2002) meter.add(pcm.subarray(at, at + 2002));
  return meter.levels();
}

test.each([
  ['a low tone', synthesise(3, sine(50, -20))],
  ['a high tone', synthesise(3, sine(6000, -30))],
  ['noise with a long pause', join([synthesise(3, noise(-25)), synthesise(6, noise(-55)), synthesise(2, noise(-18))])],
])('the loudness of %s agrees with ffmpeg’s meter', async (_, pcm) => {
  expect(Math.abs(levelsOf(pcm).loudness - (await loudnessOf(pcm)))).toBeLessThan(0.15);
});

test('silence has no loudness, and is not turned up', () => {
  const levels = levelsOf(synthesise(1, () => 0));
  expect(levels).toEqual({ loudness: null, peak: 0, levelling: 0 });
  expect(levellingGain(levels, -16)).toBe(1);
});

test('sound shorter than the standard’s window is still measured', () => {
  expect(levelsOf(synthesise(0.05, sine(1000, -23))).loudness).toBeCloseTo(-20, 0);
});

test('a plain gain stops short of clipping', () => {
  expect(decibels(levellingGain({ loudness: -30, peak: 0.1 }, -20))).toBeCloseTo(10);
  expect(levellingGain({ loudness: -30, peak: 0.5 }, -20) * 0.5).toBeLessThan(1);
});
