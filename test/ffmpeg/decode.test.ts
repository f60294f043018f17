import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeFile } from '../../src/ffmpeg/decode.ts';
import { ffmpeg, generate, scratch } from '../support/media.ts';
import { collect } from '../support/sound.ts';

const MIDDLE = Math.SQRT1_2;

/** The level of each side, for a 16-bit file whose channels hold these steady levels. */
async function sidesOf(levels, layout) {
  const source = `aevalsrc=${levels.join('|')}:s=48000:d=0.1${layout ? `:c=${layout}` : ''}`;
  const pcm = await collect(decodeFile(ffmpeg, await generate(join(scratch(), 'a.wav'), source)));
  return [pcm[2000], pcm[2001]];
}

const only = (channel, count) => Array.from({ length: count }, (_, index) => (index === channel - 1 ? 0.5 : 0));

test.each([
  ['mono is in the middle', [0.5], [MIDDLE / 2, MIDDLE / 2]],
  ['stereo is unchanged', [0.5, -0.25], [0.5, -0.25]],
  ['channel 3 of 3 is heard', only(3, 3), [MIDDLE / 2, MIDDLE / 2]],
  ['channel 4 of 4 is heard, whatever it is called', only(4, 4), [MIDDLE / 2, MIDDLE / 2], '3.1'],
  ['channel 4 of 6 is heard', only(4, 6), [MIDDLE / 2, MIDDLE / 2]],
  ['channel 2 of 11 stays on the right', only(2, 11), [0, 0.5]],
  ['channel 32 of 32 is heard', only(32, 32), [MIDDLE / 2, MIDDLE / 2]],
  ['a loud sum is not clipped', [0.9, 0, 0.9, 0.9], [0.9 + 1.8 * MIDDLE, 1.8 * MIDDLE]],
])('%s', async (_, levels, sides, layout?) => {
  expect(await sidesOf(levels, layout)).toEqual(sides.map((level) => expect.closeTo(level, 3)));
});
