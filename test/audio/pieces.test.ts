import fc from 'fast-check';
import { expect, test } from 'vitest';
import { frameReader, SILENT_FRAME } from '../../src/audio/aac.ts';
import { bytesOf, pcmReader } from '../../src/audio/pcm.ts';
import { PcmQueue } from '../../src/audio/queue.ts';
import { decode } from '../support/media.ts';
import { join } from '../support/sound.ts';

const ramp = Float32Array.from({ length: 400 }, (_, i) => i);
const cuts = (length) => fc.array(fc.nat(length)).map((list) => [0, ...list.sort((a, b) => a - b), length]);
const cut = (whole, at) => at.slice(1).map((end, i) => whole.subarray(at[i], end));

test('raw sound is read whole, wherever the pipe cuts it', () => {
  fc.assert(fc.property(cuts(1600), (at) => void expect(join(cut(bytesOf(ramp), at).map(pcmReader()))).toEqual(ramp)));
});

test('AAC frames are read whole, wherever the pipe cuts them', () => {
  const frames = Array(9).fill(SILENT_FRAME);
  const bytes = Buffer.concat(frames);
  fc.assert(
    fc.property(cuts(bytes.length), (at) => void expect(cut(bytes, at).flatMap(frameReader())).toEqual(frames)),
  );
  expect(() => frameReader()(Buffer.from('not sound at all'))).toThrow(/ADTS/);
});

test('a queue gives back what it took, in pieces of any size', () => {
  const inSamples = cuts(200).map((at) => at.map((sample) => 2 * sample));
  fc.assert(
    fc.property(inSamples, inSamples, (pushes, takes) => {
      const queue = new PcmQueue();
      for (const piece of cut(ramp, pushes)) queue.push(piece);
      expect(join(cut(ramp, takes).map(({ length }) => queue.take(length / 2)))).toEqual(ramp);
      expect([queue.length, ...queue.take(1)]).toEqual([0, 0, 0]);
    }),
  );
});

test('the silent frame decodes to silence', async () => {
  const pcm = await decode(Buffer.concat(Array(50).fill(SILENT_FRAME)));
  expect([pcm.length, pcm.some((value) => value !== 0)]).toEqual([50 * 2048, false]);
});
