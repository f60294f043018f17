import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Clip } from '../../../src/services/clips/clip.ts';
import { encodeFragments, parseFragment, toPart } from '../../../src/services/compile/fragments.ts';
import { decode, ffmpeg, generate, scratch } from '../../support/media.ts';
import { watchProcesses } from '../../support/processes.ts';
import { levelOf } from '../../support/sound.ts';

const tone = (name, seconds, rate = 44_100) => generate(join(scratch(), name), `sine=440:r=${rate}:d=${seconds}`);

/** With no peak, the limiter may be needed, so the song has to be played. */
function song(path, seconds, peak) {
  const clip = new Clip({ op: 'recording', path, name: 'song', hash: '', samples: seconds * 48_000, peak });
  return toPart(clip.trim(0.25).fadeIn(0.01).fadeOut(0.01).limit().expression);
}

async function encode(part, first = 0) {
  const processes = watchProcesses();
  onTestFinished(processes.stop);
  const fragments = [];
  for await (const bytes of encodeFragments(ffmpeg, part, first, new AbortController().signal)) {
    expect(parseFragment(part, first + fragments.length, bytes)).toBeDefined();
    fragments.push(bytes);
  }
  const started = processes.started.length;
  return { started, pcm: await decode(Buffer.concat(fragments)) };
}

function expectSameSound(one, other) {
  expect(one.length).toBe(other.length);
  expect(levelOf(one.map((value, i) => value - other[i]))).toBeLessThan(levelOf(other) - 30);
}

test('knowing a peak changes no cache key', () => {
  expect(song('song', 2, 0.2).key).toBe(song('song', 2, undefined).key);
});

test.each([0, 1])(
  'a song that needs no limiting takes one process, and is the same from fragment %i',
  async (first) => {
    const path = await tone('song.wav', 12);
    const direct = await encode(song(path, 12, 0.2), first);
    const played = await encode(song(path, 12, undefined), first);
    expect([direct.started, played.started]).toEqual([1, 2]);
    expectSameSound(direct.pcm, played.pcm);
  },
);

test('a file whose sample rate changes partway is still encoded rightly', async () => {
  const path = join(scratch(), 'joined.aac');
  const halves = [await tone('first.aac', 1), await tone('second.aac', 2, 32_000)];
  writeFileSync(path, Buffer.concat(halves.map((half) => readFileSync(half))));
  expectSameSound((await encode(song(path, 2.5, 0.2))).pcm, (await encode(song(path, 2.5, undefined))).pcm);
});

test('a file that has been cut short is named', async () => {
  await expect(encode(song(await tone('song.wav', 1), 3, 0.2))).rejects.toThrow('song has been cut short');
});
