import { describe, expect, test } from 'vitest';
import { levelOf, noise, part, sharpestCorner, sine, toneLevel } from '../../support/sound.ts';
import { unpacedMixer } from '../rig.ts';
import { condition, onOneSpeaker } from './condition.ts';

const TONE = sine(440, -20);
const inverted = (valueAt) => (time, channel) => (channel ? -1 : 1) * valueAt(time);

describe.each(['speech', 'music'])('as %s', (kind) => {
  test('with the right channel inverted, one speaker plays every word, and the host is told', async () => {
    const { mixer, runTo, heard } = unpacedMixer(null);
    const voice = mixer.desk.voiceOf('voice');
    voice.kind = kind;
    const hertzOf = (word) => 1500 + 100 * word;
    const words = (time) => (time > 2 && time % 0.5 < 0.3 ? sine(hertzOf(Math.floor(2 * time) - 4), -20)(time) : 0);
    await runTo(7, inverted(words));
    const mono = onOneSpeaker(await heard());
    for (let word = 0; word < 8; word++) {
      const times = Array.from({ length: 40 }, (_, i) => 2 + word / 2 + i / 40 - 0.1);
      const loud = times.filter((time) => toneLevel(part(mono, time, time + 0.025), hertzOf(word)) > -30);
      expect(loud.length / 40).toBeGreaterThan(0.2);
    }
    expect(voice.findings).toEqual([expect.stringContaining('inverted')]);
  });

  test('a cable that is put right is followed with no click, and the finding goes', () => {
    const swap = (time) => Math.max(-1, Math.min(1, (time - 3) * 20));
    const { pcm, findings } = condition(5, (time, channel) => TONE(time) * (channel ? swap(time) : 1), kind);
    for (const from of [0.15, 3.5]) expect(levelOf(part(onOneSpeaker(pcm), from, from + 0.1))).toBeGreaterThan(-21);
    expect(sharpestCorner(pcm)).toBeLessThan(0.001);
    expect(findings).toEqual([]);
  });

  test.each(['left', 'right'])('sound on the %s only is played on both sides, and the host is told', (side) => {
    const [hiss, live] = [noise(-65), Number(side === 'right')];
    const { pcm, findings } = condition(1, (time, channel) => (channel === live ? TONE(time) : hiss()), kind);
    expect(toneLevel(part(pcm, 0.15), 440, 1 - live)).toBeGreaterThan(-21);
    expect(findings).toEqual([expect.stringContaining(`${side} channel only`)]);
  });

  test('stereo that is wider than two unrelated channels is left alone', () => {
    const [middle, side] = [sine(330, -26), sine(523, -21)];
    expect(condition(4, (time, channel) => middle(time) + inverted(side)(time, channel), kind).everFound).toEqual([]);
  });
});

test('in stereo music, a note in opposite phase and a solo on one side are left alone', () => {
  const sides = [sine(330, -20), sine(523, -20)];
  const music = (time, channel) => {
    if (time > 9 && time < 13) return inverted(TONE)(time, channel);
    return time > 15 && channel ? 0 : sides[channel](time);
  };
  const { input, pcm, everFound } = condition(19, music, 'music');
  expect(everFound).toEqual([]);
  expect(levelOf(pcm.map((value, i) => value - input[i]))).toBeLessThan(-48);
});
