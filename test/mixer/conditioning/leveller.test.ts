import { expect, test } from 'vitest';
import { Leveller } from '../../../src/mixer/conditioning/leveller.ts';
import { levelOf, noise, part, sine, synthesise, toneLevel } from '../../support/sound.ts';

function level(seconds, valueAt) {
  const pcm = synthesise(seconds, valueAt);
  const leveller = new Leveller();
  const speech = [];
  for (let at = 0; at < pcm.length; at += 2048)
    if (leveller.process(pcm.subarray(at, at + 2048))) speech.push(at / 96e3);
  return { pcm, speech };
}

/** Four syllables a second, with silence between them. */
const speaking = (decibels) => (time) =>
  sine(300, decibels + 3)(time) * Math.max(0, Math.sin(8 * Math.PI * time)) ** 0.5;

test('quiet and loud speakers come out at one level', () => {
  const levels = [-40, -30, -20, -8].map((decibels) => levelOf(part(level(8, speaking(decibels)).pcm, 4)));
  expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(1.5);
});

test('it follows a speaker who steps back from the microphone', () => {
  const { pcm } = level(16, (time) => speaking(time < 6 ? -14 : -32)(time));
  expect(Math.abs(levelOf(part(pcm, 13)) - levelOf(part(pcm, 3, 6)))).toBeLessThan(1.5);
});

test.each([
  [-34, -60],
  [-28, -47],
  [-16, -40],
])('speech at %i dB does not raise room noise at %i dB', (speechLevel, noiseLevel) => {
  const room = noise(noiseLevel);
  const { pcm, speech } = level(20, (time) => room() + (time > 1 && time < 8 ? speaking(speechLevel)(time) : 0));
  expect(levelOf(part(pcm, 8.6))).toBeLessThan(noiseLevel + 0.2);
  expect(Math.max(...speech)).toBeCloseTo(7.9, 0);
});

test('an empty room is not speech, and a held note is', () => {
  expect(level(10, noise(-48)).speech).toEqual([]);
  expect(Math.max(...level(30, sine(262, -36)).speech)).toBeGreaterThan(29.9);
});

test.each([0, 1])('a microphone on channel %i alone is heard in both ears', (live) => {
  const hiss = noise(-65);
  const heard = part(level(4, (time, channel) => (channel === live ? sine(400, -25)(time) : hiss())).pcm, 2);
  for (const channel of [0, 1]) expect(toneLevel(heard, 400, channel)).toBeCloseTo(-19, 0);
});

test('true stereo stays stereo', () => {
  const heard = part(level(4, (time, channel) => sine(channel ? 700 : 400, channel ? -28 : -20)(time)).pcm, 2);
  expect(toneLevel(heard, 700, 1) - toneLevel(heard, 700, 0)).toBeGreaterThan(40);
});
