import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ClockEstimate } from '../../../src/sync/client/clock-estimate.ts';
import { random } from '../../support/sound.ts';

/** Probes a server at 1.8e9 over 60 ms of delay and 40 ms of jitter each way. Returns the error at the end. */
function probe(estimate, { seed = 1, from = 0, count, every, drift = 0, jump = 0 }) {
  const next = random(seed);
  const local = (time) => time * (1 + drift) + jump;
  for (let time = from; time < from + count * every; time += every) {
    const server = time + 0.06 + 0.04 * next();
    estimate.add({ sent: local(time), server: 1.8e9 + server, received: local(server + 0.06 + 0.04 * next()) });
  }
  const end = from + count * every;
  return Math.abs(estimate.serverTime(local(end)) - 1.8e9 - end);
}

test('five seconds of probes on a jittery link give the time to 2 ms', () => {
  const error = (seed) => probe(new ClockEstimate(), { seed, count: 100, every: 0.05 });
  fc.assert(
    fc.property(fc.nat(), (seed) => error(seed) < 0.002),
    { numRuns: 30 },
  );
});

test('a long window follows a drifting crystal', () => {
  const error = (seed, ppm) => probe(new ClockEstimate(), { seed, count: 200, every: 2, drift: ppm * 1e-6 });
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: -150, max: 150 }), (...args) => error(...args) < 0.002),
    { numRuns: 15 },
  );
});

test('it starts again when the device’s clock has stood still', () => {
  const estimate = new ClockEstimate();
  probe(estimate, { count: 100, every: 1 });
  expect(probe(estimate, { from: 200, count: 1, every: 0.05, jump: -90 })).toBeLessThan(0.021);
  expect([estimate.size, estimate.uncertainty]).toEqual([1, Number.POSITIVE_INFINITY]);
});

test('one very slow trip moves nothing', () => {
  const estimate = new ClockEstimate();
  probe(estimate, { count: 100, every: 0.05 });
  const before = estimate.serverTime(10);
  estimate.add({ sent: 5, server: 1.8e9 + 9, received: 9.07 });
  expect(estimate.serverTime(10)).toBeCloseTo(before, 4);
});
