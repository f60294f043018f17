import { expect, test } from 'vitest';
import { freeBehind } from '../../src/audio/free-behind.ts';

test('memory is freed once the stream has left it, and not while another view of it is being read', async () => {
  const [first, second] = [new Float32Array(20_000), new Float32Array(20_000)];
  async function* pieces() {
    yield* [first.subarray(0, 5000), first.subarray(5000), second];
  }
  const seen = [];
  for await (const pcm of freeBehind(pieces())) seen.push([pcm.length, first.length]);
  expect(seen).toEqual([
    [5000, 20_000],
    [15_000, 20_000],
    [20_000, 0],
  ]);
});
