import { describe, expect, test } from 'vitest';
import { levelOf, noise, part, sine, toneLevel, windows } from '../../support/sound.ts';
import { musicOf, unpacedMixer } from '../rig.ts';
import { condition, note } from './condition.ts';

/** Equal harmonics, at -41 dB in all. */
function hum(hertz, orders = [1, 3]) {
  const harmonics = orders.map((order) => sine(order * hertz, -41 - 10 * Math.log10(orders.length)));
  return (time) => harmonics.reduce((sum, harmonic) => sum + harmonic(time), 0);
}

/** Sentences of 2 s from a low voice whose pitch wanders over the hum's harmonics, with 0.7 s between them. */
const talk = (time) =>
  time % 2.7 < 2
    ? note(125, -24)(time + 0.03 * Math.sin(7 * time)) * Math.abs(Math.sin(4 * Math.PI * (time % 2.7)))
    : 0;

describe.each(['speech', 'music'])('as %s', (kind) => {
  test.each([
    [60, 0],
    [49.9, 3.05],
  ])('hum at %d Hz from %d s is not raised and leaves the music alone, and the host is told', async (hertz, from) => {
    const { mixer, runTo, heard } = unpacedMixer(musicOf(sine(1234, -20)));
    const voice = mixer.desk.voiceOf('voice');
    voice.kind = kind;
    const mains = hum(hertz);
    await runTo(7, (time) => (time < from ? 0 : mains(time)));
    const mix = await heard();
    expect(Math.max(...windows(mix, 0.2, (pcm) => toneLevel(pcm, 3 * hertz)))).toBeLessThan(-43);
    expect(toneLevel(part(mix, 5), 3 * hertz)).toBeLessThan(-70);
    expect(Math.min(...windows(part(mix, 2.2), 0.1, (pcm) => toneLevel(pcm, 1234)))).toBeGreaterThan(-20.5);
    expect(voice.findings).toEqual([expect.stringContaining(`hum (${Math.round(hertz)} Hz)`)]);
  });

  test.each([
    [50.2, [1, 2, 3, 5, 7, 9, 11, 15, 21]],
    [59.7, [1, 2, 3, 5, 7, 9, 11, 15, 21]],
    [60.05, [2, 4, 6]],
    [50, [1]],
  ])('hum at %d Hz with harmonics %j is taken down by 25 dB while it drifts', (hertz, orders) => {
    const [mains, hiss] = [hum(hertz, orders), noise(-75)];
    const { pcm, sounds } = condition(8, (time) => hiss() + mains(time + 2e-5 * time ** 2), kind);
    expect(levelOf(part(pcm, 1.5))).toBeLessThan(-66);
    expect(sounds.filter((time) => time > 3)).toEqual([]);
  });

  test.each([49, 51.91, 58.27, 61.74, 98, 103.83, 116.54, 123.47, 146.83, 155.56, 174.61, 185])(
    'a soft held note at %d Hz is not taken for hum',
    (hertz) => {
      const { pauses, everFound } = condition(6, note(hertz, -38), kind);
      expect(everFound).toEqual([]);
      expect(pauses.filter((time) => time > 0.6)).toEqual([]);
    },
  );
});

test('hum under a voice is removed from its pauses, and the voice is kept', () => {
  const mains = hum(50.1, [1, 2, 3, 5]);
  const { pcm, sounds, findings } = condition(16.2, (time) => mains(time) + talk(time), 'music');
  const clean = condition(16.2, talk, 'music');
  expect(
    levelOf(
      part(
        pcm.map((value, i) => value - clean.pcm[i]),
        5.4,
      ),
    ),
  ).toBeLessThan(-53);
  expect([findings.length, clean.everFound]).toEqual([1, []]);
  const spoken = condition(16.2, (time) => mains(time) + talk(time));
  expect(spoken.sounds.filter((time) => time > 3 && time % 2.7 > 2.1 && time % 2.7 < 2.6).length).toBeLessThan(12);
  expect(sounds.length).toBeGreaterThan(500);
});

test('a note that begins over hum is kept, even on one of its harmonics', () => {
  const [mains, tone] = [hum(60), sine(660, -25)];
  const { pcm } = condition(10, (time) => mains(time) + (time > 2 ? tone(time) : 0), 'music');
  expect(toneLevel(part(pcm, 8), 660)).toBeCloseTo(-25, 0);
  expect(toneLevel(part(pcm, 8), 180)).toBeLessThan(-70);
});

test('when the hum stops, none is put in its place, and the finding goes', () => {
  const mains = hum(50);
  const { pcm, findings } = condition(24, (time) => (time < 3 ? mains(time) : 0));
  expect(levelOf(part(pcm, 3.05, 4))).toBeLessThan(-90);
  expect(findings).toEqual([]);
});
