import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Clip, silence } from '../../../src/services/clips/clip.ts';
import { lengthOf } from '../../../src/services/clips/expression.ts';
import { filterChainOf } from '../../../src/services/clips/filter-chain.ts';
import { play } from '../../../src/services/clips/play.ts';
import { decode, ffmpeg, generate, scratch } from '../../support/media.ts';
import { collect } from '../../support/sound.ts';

const player = { ffmpeg, signal: new AbortController().signal };
const difference = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
const recording = (path, seconds, peak) =>
  new Clip({ op: 'recording', path, name: 'song', hash: '', samples: seconds * 48_000, peak });

test('the filters give the samples that playing gives, from wherever they start', async () => {
  const path = await generate(join(scratch(), 'song.mp3'), 'anoisesrc=r=44100:a=0.3:d=2.1:seed=1');
  const seconds = fc.integer({ min: 1, max: 700 }).map((milliseconds) => milliseconds / 1000);
  const place = fc.oneof(fc.constant(0), fc.nat());
  await fc.assert(
    fc.asyncProperty(seconds, seconds, seconds, place, async (start, fadeIn, fadeOut, at) => {
      const song = recording(path, 2, 0.5).trim(start, 1.5).volume(1.5);
      const { expression } = song.fadeIn(fadeIn).fadeOut(fadeOut).limit();
      const from = at % lengthOf(expression);
      const filters = ['aformat=fltp:48000:stereo', ...filterChainOf(expression, from).filters];
      const filtered = await decode(path, '-af', filters.join());
      const played = await collect(play(expression, from, player));
      expect(filtered.length).toBe(played.length);
      expect(difference(filtered, played)).toBeLessThan(1e-6);
    }),
    { numRuns: 6, seed: 1 },
  );
});

test.each([
  ['may need limiting', recording('song', 2, 0.5).volume(2).limit()],
  ['has a limiter and no known peak', recording('song', 2, undefined).limit()],
  ['has a background', recording('song', 2, 0.5).withBackground(silence(1))],
  ['is joined to another', recording('song', 2, 0.5).padEnd(1)],
  ['begins far into its file', recording('song', 600, 0.5).trim(400)],
])('there are no filters for a sound that %s', (_, clip) => {
  expect(filterChainOf(clip.expression, 0)).toBeUndefined();
});
