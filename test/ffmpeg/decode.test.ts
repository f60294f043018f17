import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeFile } from '../../src/ffmpeg/decode.ts';
import { rawFormat } from '../../src/ffmpeg/formats.ts';
import { runFfmpeg } from '../../src/ffmpeg/process.ts';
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
  ['the left surround of 5.1 stays on the left', only(5, 6), [MIDDLE / 2, 0], '5.1'],
  ['channel 8 of 8 is heard', only(8, 8), [0, MIDDLE / 2]],
  ['channel 2 of 11 stays on the right', only(2, 11), [0, 0.5]],
  ['channel 32 of 32 is heard', only(32, 32), [MIDDLE / 2, MIDDLE / 2]],
  ['a loud sum is not clipped', [0.9, 0, 0.9, 0.9], [0.9 + 1.8 * MIDDLE, 1.8 * MIDDLE], '3.1'],
  ['nor is it among 11 channels', [0.9, 0, 0.9, 0.9, ...only(0, 7)], [0.9 + 1.8 * MIDDLE, 1.8 * MIDDLE]],
])('%s', async (_, levels, sides, layout?) => {
  expect(await sidesOf(levels, layout)).toEqual(sides.map((level) => expect.closeTo(level, 3)));
});

test.each([
  ['a.mp3', 'mono', 1],
  ['a.flac', 'stereo', 2],
  ['a.m4a', '5.1', 6],
  ['a.ac3', '5.1', 6],
])('%s in %s is exactly ffmpeg’s own stereo', async (name, layout, count) => {
  const tones = Array.from({ length: count }, (_, index) => `0.1*sin(${200 + 50 * index}*t)`);
  const path = await generate(join(scratch(), name), `aevalsrc=${tones.join('|')}:s=44100:d=0.2:c=${layout}`);
  const own = await runFfmpeg(ffmpeg, ['-i', path, ...rawFormat(), 'pipe:1']);
  expect(await collect(decodeFile(ffmpeg, path))).toEqual(new Float32Array(new Uint8Array(own).buffer));
});
