import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PAUSING, SEEKING, STEERING } from '../../../../src/sync/client/methods.ts';
import { simulate } from '../simulator.ts';

const PLAN = [{ position: 100, at: 0, rate: 1 }];
const lagOf = ({ time, position }) => 100 + time - position;
const told = (isSpeech) => () => ({ isSpeech, delay: 0.5 });
/** Sound arrives 0.3 s before its time, but from `from` to `to` only in lumps of `lump` seconds. */
const arriving =
  ({ from, to = Number.POSITIVE_INFINITY, lump }) =>
  (time) =>
    100.3 + (time > from && time < to ? time - ((time - from) % lump) : time);

/** How often the sound broke off, and the longest stretch of it that was passed over. */
function flaws(trace) {
  const isHeard = (step, i) => step.audible && step.position > (trace[i - 1]?.position ?? 0);
  const breaks = trace.filter((step, i) => i > 0 && isHeard(trace[i - 1], i - 1) && !isHeard(step, i)).length;
  const heard = trace.filter(({ audible }) => audible);
  const skip = Math.max(...heard.slice(1).map(({ position }, i) => position - heard[i].position));
  return { breaks, skip };
}

test('a listener who can keep up with a short delay stays with the room', () => {
  const sim = simulate(STEERING, PLAN, { arrived: (time) => 100.3 + time, told: told(true) });
  sim.runTo(4);
  const trace = sim.runTo(200);
  expect(flaws(trace).breaks).toBe(0);
  expect(Math.max(...trace.map(lagOf))).toBeLessThan(0.005);
});

test('however lumpy a link becomes, the sound breaks off once, skips nothing, and stays 4 s behind', () => {
  const method = fc.constantFrom(STEERING, SEEKING, PAUSING);
  fc.assert(
    fc.property(fc.nat(), method, fc.boolean(), fc.integer({ min: 4, max: 30 }), (seed, method, isSpeech, tenths) => {
      const arrived = arriving({ from: 20, lump: tenths / 10 });
      const sim = simulate(method, PLAN, { seed, arrived, told: told(isSpeech) });
      sim.runTo(15);
      const trace = sim.runTo(110);
      const { breaks, skip } = flaws(trace);
      expect(breaks).toBe(1);
      expect(skip).toBeLessThan(0.1);
      expect(lagOf(trace.at(-1))).toBeCloseTo(4, 1);
    }),
    { numRuns: 25, seed: 1 },
  );
});

test.each([0.1, 0.5, 2])('with sound always %s s late, it falls back before anything is heard', (late) => {
  const sim = simulate(STEERING, PLAN, { arrived: (time) => 100 + time - late, told: told(true) });
  sim.sleep(20);
  const heard = sim.runTo(50).filter(({ audible }) => audible);
  expect(heard[0].time).toBeLessThan(23.5);
  expect(flaws(heard).breaks).toBe(0);
  expect(lagOf(heard[0])).toBeCloseTo(4, 1);
});

test.each([true, false])('after one bad moment, the listener comes back to the room (speech: %s)', (isSpeech) => {
  const sim = simulate(STEERING, PLAN, { arrived: arriving({ from: 20, to: 21, lump: 1 }), told: told(isSpeech) });
  expect(lagOf(sim.runTo(70).at(-1))).toBeCloseTo(4, 1);
  expect(lagOf(sim.runTo(140).at(-1))).toBeCloseTo(0, 2);
});

test('a stall on the way back to the room is also one step back, and no further', () => {
  const [first, second] = [arriving({ from: 20, to: 21, lump: 1 }), arriving({ from: 115, lump: 2 })];
  const sim = simulate(STEERING, PLAN, { arrived: (time) => Math.min(first(time), second(time)), told: told(true) });
  sim.runTo(115);
  expect(sim.follower.isPlayingLate).toBe(true);
  const trace = sim.runTo(200);
  expect(flaws(trace).breaks).toBe(1);
  expect(flaws(trace).skip).toBeLessThan(0.1);
  expect(lagOf(trace.find(({ time }) => time > 120))).toBeCloseTo(4, 0);
  expect(lagOf(trace.at(-1))).toBeCloseTo(4, 1);
});

test.each([true, false])('sound that ends just before the plan does is not heard again (speech: %s)', (isSpeech) => {
  const plan = [...PLAN, { position: 130, at: 30, rate: 0 }];
  const sim = simulate(STEERING, plan, { arrived: (time) => Math.min(100.3 + time, 129.5), told: told(isSpeech) });
  sim.runTo(30);
  expect(sim.runTo(40).filter(({ audible }) => audible)).toEqual([]);
  expect(sim.follower.trailing).toBe(0);
});
