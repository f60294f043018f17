import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loop } from '../../../src/audio/loop.ts';
import { Clip, concat, silence } from '../../../src/services/clips/clip.ts';
import { lengthOf } from '../../../src/services/clips/expression.ts';
import { play } from '../../../src/services/clips/play.ts';
import { decode, ffmpeg, generate, scratch } from '../../support/media.ts';
import { collect, part } from '../../support/sound.ts';

const player = { ffmpeg, signal: new AbortController().signal };
const difference = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

const seconds = fc.nat(400).map((milliseconds) => milliseconds / 1000);
const { any } = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 4 },
    seconds.map((length) => new Clip({ op: 'chords' }).trim(3, 3.2 + length)),
    seconds.map(silence),
    fc.array(tie('any'), { maxLength: 3 }).map((clips) => concat(...clips)),
    fc.tuple(tie('any'), seconds, seconds).map(([clip, start, length]) => clip.trim(start, start + length)),
    fc.tuple(tie('any'), seconds).map(([clip, length]) => clip.fadeIn(length)),
    fc.tuple(tie('any'), seconds).map(([clip, length]) => clip.fadeOut(length)),
    fc.tuple(tie('any'), tie('any')).map(([clip, under]) => clip.withBackground(under)),
    tie('any').map((clip) => clip.volume(12).limit()),
  ),
}));

test('any expression plays for exactly its length, and the same from wherever it starts', async () => {
  await fc.assert(
    fc.asyncProperty(any, fc.nat(), async ({ expression }, place) => {
      const from = place % (lengthOf(expression) + 1);
      const whole = await collect(play(expression, 0, player));
      const rest = await collect(play(expression, from, player));
      expect([whole.length / 2, rest.length / 2]).toEqual([lengthOf(expression), lengthOf(expression) - from]);
      expect(difference(rest, whole.subarray(2 * from))).toBeLessThan(1e-4);
    }),
  );
});

test('a seek far into an MP3 lands on the right sample', async () => {
  const path = await generate(join(scratch(), 'long.mp3'), 'anoisesrc=r=11025:d=306', '-compression_level', '9');
  const recording = { op: 'recording', path, name: 'long', hash: '', samples: 306 * 48_000 };
  const sought = await collect(play(recording, 304.5 * 48_000, { ...player, maySeek: true }), 1);
  expect(difference(sought, part(await decode(path), 304.5))).toBeLessThan(1e-4);
});

test('a background that is looped from memory is the same as one that is decoded for each turn', async () => {
  const path = await generate(join(scratch(), 'bed.wav'), 'anoisesrc=r=48000:d=21:seed=1');
  const bed = new Clip({ op: 'recording', path, name: 'bed', hash: '', samples: 21 * 48_000 }).volume(0.5);
  const turns = loop(() => play(bed.expression, 0, player));
  const mixed = await collect(play({ op: 'mix', of: silence(62).expression, under: bed.loop().expression }, 0, player));
  expect(difference(mixed, await collect(turns, 62))).toBe(0);
});
