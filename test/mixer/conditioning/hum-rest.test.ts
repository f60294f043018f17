import { expect, test } from 'vitest';
import { slice, toSamples } from '../../../src/audio/pcm.ts';
import { HumRemover } from '../../../src/mixer/conditioning/hum-remover.ts';
import { part, synthesise, toneLevel } from '../../support/sound.ts';

test.each([0, 0.6, 2, 3.7])('hum that begins at %d s is removed by one that rests between searches', (from) => {
  const pcm = synthesise(from + 7, (time) => (time < from ? 0 : 0.01 * Math.sin(2 * Math.PI * 50.1 * time)));
  const levelAtEnd = () => toneLevel(part(pcm, from + 5.5, from + 6.5), 50.1);
  const before = levelAtEnd();
  const remover = new HumRemover(50, 3);
  for (let at = 0; at < toSamples(from + 6.9); at += 1024) remover.process(slice(pcm, at, at + 1024));
  expect(levelAtEnd()).toBeLessThan(before - 25);
});
