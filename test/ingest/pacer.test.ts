import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pacer } from '../../src/ingest/pacer.ts';

const PIECE = 0.1;

/** For each piece, by how much it is passed on later than it was spoken. `lumps` are counts of pieces sent together. */
function delays(lumps) {
  const pacer = new Pacer();
  let [spoken, now] = [0, 0];
  return lumps.flatMap((pieces) => {
    spoken += pieces * PIECE;
    return Array.from({ length: pieces }, () => {
      const position = pacer.seconds;
      now = Math.max(now, spoken);
      now = Math.max(now, pacer.schedule(PIECE, now));
      pacer.passed(now);
      return now - position;
    });
  });
}

test('once the longest lump has been seen at the start, no other makes a gap or more delay', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 25 }), { minLength: 1, maxLength: 4 }), (lumps) => {
      const longest = Math.max(...lumps) * PIECE;
      const all = delays([...lumps, ...lumps]);
      for (const delay of all.slice(all.length / 2)) expect(Math.abs(delay - longest)).toBeLessThanOrEqual(0.15);
    }),
  );
});

test('wherever the longest lump lies, once it has come four times no other makes a gap or more delay', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 25 }), { minLength: 1 }), (lumps) => {
      const longest = Math.max(...lumps) * PIECE;
      const all = delays(Array(8).fill(lumps).flat());
      const furthest = Math.max(...all.slice(all.length / 2).map((delay) => Math.abs(delay - longest)));
      expect(furthest).toBeLessThanOrEqual(0.15);
    }),
    { numRuns: 1000, seed: 1 },
  );
});

test('the backlog after a stall is passed on at once, and leaves no delay', () => {
  expect(delays([1, 1, 100, 1, 1]).at(-1)).toBeCloseTo(PIECE);
});

const evenly = (seconds) => Array(seconds / PIECE).fill(1);

test('short stalls of an even stream leave no delay either', () => {
  expect(delays([...evenly(12), 15, ...evenly(5), 28, ...evenly(6), 28, 1]).at(-1)).toBeCloseTo(PIECE);
});

test('a stream that turns lumpy later is evened out from its second lump', () => {
  for (const delay of delays([...evenly(12), 20, 20, 20, 20]).slice(-60)) expect(delay).toBeCloseTo(2);
});

test('a stall that was taken for a lump is given back', () => {
  for (const start of [
    [1, 28],
    [...evenly(12), 20, 28],
  ]) {
    const all = delays([...start, ...evenly(150)]);
    expect([all.at(-1400), all.at(-1)]).toEqual([expect.closeTo(2.8), expect.closeTo(PIECE, 1)]);
  }
});

test('delay that shorter lumps still need is kept, with no gap', () => {
  const all = delays([1, 28, ...Array(300).fill(10)]).slice(1);
  expect(all.at(-1)).toBeCloseTo(1, 1);
  expect(Math.max(...all.slice(1).map((delay, index) => delay - all[index]))).toBeLessThan(0.05);
});

test('lumps add 5 s of delay at most', () => {
  expect(delays([1, 20, 40, 60, 80, 1]).at(-1)).toBeCloseTo(4);
});

test('a server that was itself held up catches up', () => {
  const pacer = new Pacer();
  pacer.schedule(PIECE, 0);
  pacer.passed(1);
  expect(pacer.schedule(PIECE, 1)).toBeCloseTo(PIECE);
});
