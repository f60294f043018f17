import { expect, test } from 'vitest';
import { levelOf, noise, part, peakOf, sharpestCorner, sine, toneLevel, windows } from '../../support/sound.ts';
import { musicOf, unpacedMixer } from '../rig.ts';
import { condition, note } from './condition.ts';

function chord(level) {
  const notes = [196, 246.9, 293.7].map((hertz) => sine(hertz, level - 4.8));
  return (time) => notes.reduce((sum, one) => sum + one(time), 0);
}

test.each([-44, -30])('a verse 18 dB louder than one at %i dB stays so, with no background under it', async (level) => {
  const { mixer, runTo, heard } = unpacedMixer(musicOf(sine(1500, -20)));
  mixer.desk.voiceOf('voice').kind = 'music';
  await runTo(10, chord(level));
  await runTo(20, chord(level + 18));
  const mix = await heard();
  expect(levelOf(part(mix, 11, 19)) - levelOf(part(mix, 3, 10))).toBeGreaterThan(16);
  expect(peakOf(mix)).toBeLessThan(-1);
  expect(toneLevel(part(mix, 3, 19), 1500)).toBeLessThan(-80);
});

test('verses of a minute each keep 15 dB of it, and the trim is too slow to hear', () => {
  const tone = sine(440, -23);
  const { pcm } = condition(120, (time) => tone(time) * (time < 60 ? 1 : 10 ** (18 / 20)), 'music');
  expect(levelOf(part(pcm, 110)) - levelOf(part(pcm, 50, 60))).toBeGreaterThan(15);
  expect(levelOf(part(pcm, 59, 60)) - levelOf(part(pcm, 0, 1))).toBeCloseTo(1.2, 0);
  expect(peakOf(pcm)).toBeLessThan(0);
});

test('a soft held chord and its echo are no pause, and silence is', () => {
  const [organ, hiss] = [note(130.8, -56), noise(-82)];
  const echo = (time) => 10 ** (-Math.max(0, time - 12) / 2);
  const { pauses, everFound } = condition(16, (time) => hiss() + organ(time) * echo(time), 'music');
  expect(pauses[0]).toBeGreaterThan(13.8);
  expect(pauses.length).toBeGreaterThan(70);
  expect(everFound).toEqual([]);
});

test('the noise of open microphones is learned, and is a pause after the next hymn too', () => {
  const [hymn, room] = [note(220, -20), noise(-57)];
  const { pauses } = condition(30, (time) => room() + (time > 20 && time < 25 ? hymn(time) : 0), 'music');
  expect(pauses[0]).toBeCloseTo(17, 0);
  expect(pauses.find((at) => at > 20.1)).toBeCloseTo(27, 0);
});

test.each([
  ['speech', 'music'],
  ['music', 'speech'],
])('a change from %s to %s makes no click and no jump', (first, second) => {
  const { pcm } = condition(10, sine(220, -38), (time) => (time < 5 ? first : second));
  const levels = windows(part(pcm, 4), 0.05);
  expect(Math.abs(levels[0] - levels.at(-1))).toBeGreaterThan(17);
  expect(Math.max(...levels.slice(1).map((level, i) => Math.abs(level - levels[i])))).toBeLessThan(1.5);
  expect(sharpestCorner(pcm)).toBeLessThan(0.0003);
});
