import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CEILING, limit } from '../../src/audio/limiter.ts';
import { collect, decibels, noise, peakOf, sharpestCorner, sine, synthesise } from '../support/sound.ts';

async function* inPieces(pcm, samples) {
  for (let at = 0; at < pcm.length; at += 2 * samples) yield pcm.slice(at, at + 2 * samples);
}

test('quiet sound passes untouched', async () => {
  const quiet = synthesise(0.1, noise(-20));
  expect(await collect(limit(inPieces(quiet, 1000)))).toEqual(quiet);
});

test('no sample is above the ceiling, however loud the sound and however it is cut', async () => {
  const cases = fc.tuple(fc.integer({ min: -6, max: 30 }), fc.integer({ min: 1, max: 3000 }), fc.nat(4799));
  await fc.assert(
    fc.asyncProperty(cases, async ([level, piece, spike]) => {
      const loud = synthesise(0.1, noise(level));
      loud[2 * spike] = 100;
      const limited = await collect(limit(inPieces(loud, piece)));
      expect(limited.length).toBe(loud.length);
      expect(peakOf(limited)).toBeLessThan(decibels(CEILING) + 0.001);
    }),
  );
});

test('a loud note is turned down, not clipped', async () => {
  const swell = synthesise(1, (time) => sine(220, 6)(time) * Math.sin(Math.PI * time));
  const clipped = swell.map((value) => Math.max(-CEILING, Math.min(CEILING, value)));
  expect(sharpestCorner(await collect(limit(inPieces(swell, 777))))).toBeLessThan(sharpestCorner(clipped) / 10);
});
