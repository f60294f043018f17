import { expect, test } from 'vitest';
import { Voice } from '../../../src/mixer/voice/voice.ts';
import { join, levelOf, noise, part, sine, synthesise, toneLevel, windows } from '../../support/sound.ts';
import { condition } from './condition.ts';

/** Four syllables a second, with silence between them. */
const speaking = (decibels) => (time) =>
  sine(300, decibels + 3)(time) * Math.max(0, Math.sin(8 * Math.PI * time)) ** 0.5;

test('quiet and loud speakers come out at one level', () => {
  const levels = [-40, -30, -20, -8].map((decibels) => levelOf(part(condition(8, speaking(decibels)).pcm, 4)));
  expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(1.5);
});

test('it follows a speaker who steps back from the microphone', () => {
  const { pcm } = condition(16, (time) => speaking(time < 6 ? -14 : -32)(time));
  expect(Math.abs(levelOf(part(pcm, 13)) - levelOf(part(pcm, 3, 6)))).toBeLessThan(1.5);
});

test.each([
  [-34, -60],
  [-28, -47],
  [-16, -40],
])('speech at %i dB does not raise room noise at %i dB', (speechLevel, noiseLevel) => {
  const room = noise(noiseLevel);
  const { pcm, sounds } = condition(20, (time) => room() + (time > 1 && time < 8 ? speaking(speechLevel)(time) : 0));
  expect(levelOf(part(pcm, 8.6))).toBeLessThan(noiseLevel + 0.2);
  expect(Math.max(...sounds)).toBeCloseTo(7.9, 0);
});

test('an empty room is not speech, and a held note is', () => {
  expect(condition(10, noise(-48)).sounds).toEqual([]);
  expect(Math.max(...condition(30, sine(262, -36)).sounds)).toBeGreaterThan(29.9);
});

test.each([0, 1])('a microphone on channel %i alone is heard in both ears', (live) => {
  const hiss = noise(-65);
  const heard = part(condition(4, (time, channel) => (channel === live ? sine(400, -25)(time) : hiss())).pcm, 2);
  for (const channel of [0, 1]) expect(toneLevel(heard, 400, channel)).toBeCloseTo(-19, 0);
});

test('true stereo stays stereo', () => {
  const heard = part(condition(4, (time, channel) => sine(channel ? 700 : 400, channel ? -28 : -20)(time)).pcm, 2);
  expect(toneLevel(heard, 700, 1) - toneLevel(heard, 700, 0)).toBeGreaterThan(40);
});

test('catching up keeps the soft beginning of a word, which alone ducks nothing', () => {
  const [room, soft, vowel] = [noise(-72), sine(5000, -58), sine(310, -20)];
  const word = (time) => (time < 1.5 ? 0 : time < 1.8 ? soft(time) : vowel(time));
  const voice = new Voice();
  voice.push(synthesise(22, (time) => room() + word(time % 2.2)));
  const heard = join(Array.from({ length: 900 }, () => voice.read(1024)));
  const softSeconds = windows(heard, 0.02, (pcm) => toneLevel(pcm, 5000)).filter((level) => level > -65).length * 0.02;
  // Ten of 0.3 s, of which hurrying may take an eighth.
  expect(softSeconds).toBeGreaterThan(2.5);

  const rustle = new Voice();
  rustle.push(synthesise(3, (time) => room() + (time % 1 > 0.7 ? soft(time) : 0)));
  expect(rustle.quietSeconds).toBe(Number.POSITIVE_INFINITY);
});

test('a value that is not a number spoils nothing after it', () => {
  const { pcm } = condition(4, (time) => (time === 1 ? Number.NaN : sine(440, -25)(time)));
  expect(levelOf(part(pcm, 3))).toBeCloseTo(-19, 0);
});
