import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quantile } from '../../../src/base/math.ts';
import { PAUSING, SEEKING, STEERING } from '../../../src/sync/client/methods.ts';
import { positionAt } from '../../../src/sync/protocol/timeline.ts';
import { applyCommand } from '../../../src/sync/protocol/transport.ts';
import { lateTiming, misjudgement } from './output.ts';
import { simulate } from './simulator.ts';

const PLAN = [{ position: 100, at: 0, rate: 1 }];
const HOUR = 3600;
const COARSE = { coarse: 0.04, seekScatter: 0.012 };
const FIREFOX = { coarse: 0.04, seekScatter: 0.035, misjudged: () => -0.002 };

const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);
const heard = (trace) => trace.filter(({ audible }) => audible);
const errors = (trace, plan = PLAN) =>
  heard(trace).map(({ time, position }) => Math.abs(position - positionAt(plan, time)));
const worst = (values) => quantile(values, 1);
/** Smooth, and not the very course that the follower expects. */
const hump = (age) => (age > 0 ? ((age / 4.6) * Math.exp(1 - age / 4.6)) ** 2.7 : 0);
const breaks = (trace) => trace.filter(({ audible }, i) => !audible && trace[i - 1]?.audible).map(({ time }) => time);

test('any steering device joins within 3 s, is never heard out of place, and settles within 2 ms', () => {
  const devices = fc.record({
    seed: fc.nat(),
    clockCrystal: between(-1e-4, 1e-4),
    soundCrystal: between(-2e-4, 2e-4),
    lag: between(0.02, 0.25),
    seekCost: between(0.02, 0.6),
  });
  fc.assert(
    fc.property(devices, (device) => {
      const sim = simulate(STEERING, PLAN, device);
      const [joining, settled] = [sim.runTo(8), sim.runTo(40)];
      expect(heard(joining)[0].time).toBeLessThan(3);
      expect(worst(errors(joining))).toBeLessThan(0.01);
      expect(heard(settled)).toHaveLength(settled.length);
      expect(worst(errors(settled))).toBeLessThan(0.002);
    }),
    { numRuns: 25 },
  );
});

test('steering holds for three hours on drifting crystals and lopsided jitter, within 5 cents', () => {
  const sim = simulate(STEERING, PLAN, { clockCrystal: 8e-5, soundCrystal: -1.2e-4, link: [0.06, 0.08, 0.02] });
  sim.runTo(10);
  const trace = sim.runTo(3 * HOUR);
  expect(breaks(trace)).toEqual([]);
  expect(quantile(errors(trace), 0.95)).toBeLessThan(0.004);
  expect(worst(trace.map(({ rate }) => Math.abs(1200 * Math.log2(rate))))).toBeLessThan(5.3);
});

test.each([
  ['only seeks', SEEKING, { ...COARSE, soundCrystal: 4e-5 }, 1.5],
  ['pauses, and runs fast,', PAUSING, { ...FIREFOX, soundCrystal: 4e-5 }, 0.03],
  ['pauses, and runs slow,', PAUSING, { ...FIREFOX, soundCrystal: -4e-5 }, 1],
])('an engine that %s corrects seldom, briefly and in a lull, for two hours', (_, method, device, maxSilent) => {
  const quietAt = (time) => Math.ceil((time - 0.5) / 20) * 20;
  const sim = simulate(method, PLAN, { ...device, quietAt });
  sim.runTo(10);
  const trace = sim.runTo(2 * HOUR);
  const corrections = breaks(trace);
  expect(trace.every(({ rate }) => rate === 1)).toBe(true);
  expect(quantile(errors(trace), 0.95)).toBeLessThan(0.012);
  expect(corrections.length).toBeGreaterThan(5);
  expect(Math.min(...corrections.slice(1).map((time, i) => time - corrections[i]))).toBeGreaterThan(120);
  expect(corrections.filter((time) => Math.abs(time - quietAt(time)) < 0.35).length).toBeGreaterThan(
    0.9 * corrections.length,
  );
  const silent = trace.reduce(
    (sum, { time, audible }, i) => sum + (audible ? 0 : (trace[i + 1]?.time ?? time) - time),
    0,
  );
  expect(silent / corrections.length).toBeLessThan(maxSilent);
});

test('an engine that pauses stays within 12 ms on any crystal up to 110 ppm off, with no lull to use', () => {
  fc.assert(
    fc.property(fc.nat(), between(-1.1e-4, 1.1e-4), (seed, soundCrystal) => {
      const trace = simulate(PAUSING, PLAN, { ...FIREFOX, seed, soundCrystal }).runTo(600);
      expect(heard(trace)[0].time).toBeLessThan(3);
      expect(quantile(errors(trace), 0.95)).toBeLessThan(0.012);
      expect(breaks(trace).length).toBeLessThanOrEqual(5);
    }),
    { numRuns: 10 },
  );
});

test.each([
  ['steering', STEERING, {}],
  ['seeking', SEEKING, COARSE],
  ['pausing', PAUSING, FIREFOX],
])('%s stops at the host’s instant, and starts again in place', (_, method, device) => {
  const sim = simulate(method, PLAN, device);
  sim.runTo(10);
  sim.plan = applyCommand(PLAN, { playing: false }, 10, 1000);
  expect(breaks(sim.runTo(20))).toEqual([expect.closeTo(sim.plan.at(-1).at, 2)]);
  sim.plan = applyCommand(sim.plan, { position: 0, startAt: 30 }, 20, 1000);
  const trace = sim.runTo(35);
  expect(heard(trace)[0].time).toBeCloseTo(29.85, 1);
  expect(
    worst(
      errors(
        trace.filter(({ time }) => time >= 30),
        sim.plan,
      ),
    ),
  ).toBeLessThan(0.01);
});

test.each([0.02, -0.04])('an output that misjudges its latency by %d s while it settles misleads little', (size) => {
  const sim = simulate(STEERING, PLAN, { misjudged: (time) => size * hump(time) });
  expect(worst(errors(sim.runTo(14)))).toBeLessThan(Math.abs(size) / 5);
  expect(worst(errors(sim.runTo(25)))).toBeLessThan(Math.abs(size) / 15);
});

test.each([
  ['long after its first', 30],
  ['while it is still settling', 6],
])('an output that a seek starts again %s misleads little', (_, soughtAt) => {
  const plan = applyCommand(PLAN, { position: 500 }, soughtAt, 1000);
  const startedAt = plan.find(({ at }) => at > soughtAt).at;
  const sim = simulate(STEERING, PLAN, { misjudged: (time) => 0.02 * hump(time) - 0.04 * hump(time - startedAt) });
  sim.runTo(soughtAt);
  sim.plan = plan;
  sim.runTo(plan.at(-1).at);
  expect(worst(errors(sim.runTo(soughtAt + 25), plan))).toBeLessThan(0.01);
});

test('however PulseAudio starts, the sound is within 2 ms after eight seconds', () => {
  const outputs = fc.record({ size: between(-0.02, 0.02), startedAt: between(0.05, 0.2), left: between(0.67, 0.71) });
  fc.assert(
    fc.property(fc.nat(), outputs, (seed, { size, startedAt, left }) => {
      const misjudged = (time) => size * misjudgement(time - startedAt, left);
      const sim = simulate(STEERING, PLAN, { seed, misjudged, soundCrystal: 1.1e-4 });
      expect(worst(errors(sim.runTo(8)))).toBeLessThan(0.01);
      expect(worst(errors(sim.runTo(30)))).toBeLessThan(0.002);
    }),
    { numRuns: 25 },
  );
});

test.each([
  ['starts again unheard', (time) => -0.006 * misjudgement(time - 20)],
  ['starts again and again', (time) => 0.004 * misjudgement((time - 12) % 12)],
  ['is timed late once', (time) => 0.015 * lateTiming(time - 20)],
])('an output that %s does not move the sound', (_, misjudged) => {
  const sim = simulate(STEERING, PLAN, { misjudged });
  sim.runTo(10);
  const trace = sim.runTo(50);
  expect(worst(trace.map(({ time }) => Math.abs(misjudged(time))))).toBeGreaterThan(0.005);
  expect(worst(errors(trace))).toBeLessThan(0.002);
});

test.each([
  [0.02, 8.5],
  [0.004, 15],
  [-0.01, 15],
  [-0.03, 12],
])('sound that slips by %d s is back within 2 ms in %d s', (size, seconds) => {
  const sim = simulate(STEERING, PLAN);
  sim.runTo(60);
  sim.slip(size);
  sim.runTo(60 + seconds);
  expect(worst(errors(sim.runTo(100)))).toBeLessThan(0.002);
});

test('a nudge is followed as fast as the pitch allows', () => {
  const sim = simulate(STEERING, PLAN);
  sim.runTo(20);
  sim.nudge = 0.01;
  sim.runTo(24.5);
  expect(worst(errors(sim.runTo(40), [{ ...PLAN[0], at: -0.01 }]))).toBeLessThan(0.001);
});

test('joining does not chase a misjudgement that is growing fast', () => {
  const misjudged = (time) => -0.11 * hump(time - 0.3);
  const sim = simulate(STEERING, PLAN, { seekCost: 0.15, misjudged });
  expect(worst(errors(sim.runTo(3)))).toBeLessThan(0.025);
});

test('sound that slips while the output settles is steered back, with no break', () => {
  const sim = simulate(STEERING, PLAN);
  sim.runTo(3);
  sim.slip(0.03);
  const trace = sim.runTo(17);
  expect(heard(trace)).toHaveLength(trace.length);
  expect(worst(errors(trace))).toBeLessThan(0.032);
  expect(worst(errors(sim.runTo(25)))).toBeLessThan(0.002);
});

test('a device that has slept is back in step within seconds', () => {
  const sim = simulate(STEERING, PLAN);
  sim.runTo(20);
  sim.sleep(600);
  sim.runTo(623);
  const trace = sim.runTo(630);
  expect([heard(trace).length, sim.follower.trailing]).toEqual([trace.length, 0]);
  expect(worst(errors(trace))).toBeLessThan(0.005);
});

test('a hidden tab, whose timers come a quarter of a second late, still gets in step', () => {
  const sim = simulate(STEERING, PLAN, { late: 0.25 });
  sim.runTo(25);
  const trace = sim.runTo(60);
  expect(heard(trace)).toHaveLength(trace.length);
  expect(worst(errors(trace))).toBeLessThan(0.003);
});

test('an engine that pauses puts a bad start right once its output has settled, and then keeps up with drift', () => {
  const misjudged = (time) => (time < 8 ? 0.04 : 0) - 0.002;
  const sim = simulate(PAUSING, PLAN, { ...FIREFOX, misjudged, soundCrystal: 1.1e-4 });
  expect(breaks(sim.runTo(18))).toHaveLength(1);
  expect(worst(errors(sim.runTo(200)))).toBeLessThan(0.012);
});

test('a hidden tab that cannot time a pause gets in step by seeking', () => {
  const sim = simulate(PAUSING, PLAN, { late: 0.25 });
  sim.runTo(25);
  const trace = sim.runTo(60);
  expect(heard(trace)).toHaveLength(trace.length);
  expect(worst(errors(trace))).toBeLessThan(0.03);
});

test('one stall is recovered from in the group', () => {
  const sim = simulate(STEERING, PLAN, { arrived: (time) => 101.5 + (time > 20 && time < 23 ? 20 : time) });
  expect(breaks(sim.runTo(27))).toHaveLength(1);
  expect(sim.follower.trailing).toBe(0);
  expect(worst(errors(sim.runTo(30)))).toBeLessThan(0.005);
});

test('a weak link falls back to a delay of its own and stops stuttering, then rejoins once it is strong', () => {
  // For ten minutes, nothing arrives for 4 s in every 12.
  const arrived = (time) => 101.5 + (time < 600 && time % 12 > 8 ? time - (time % 12) + 8 : time);
  const sim = simulate(STEERING, PLAN, { arrived });
  sim.runTo(60);
  expect(breaks(sim.runTo(600))).toEqual([]);
  expect(sim.follower.trailing).toBe(4);
  sim.runTo(680);
  expect(sim.follower.trailing).toBe(0);
  expect(worst(errors(sim.runTo(690)))).toBeLessThan(0.005);
});

test('a native player trails as far as it must, and rejoins when the host raises the room’s delay', () => {
  const sim = simulate(SEEKING, PLAN, { latest: (time) => 100 + Math.floor(time / 2) * 2 - 4 });
  sim.runTo(15);
  expect(breaks(sim.runTo(100))).toEqual([]);
  expect(sim.follower.trailing).toBeGreaterThanOrEqual(6);
  expect(sim.follower.trailing).toBeLessThanOrEqual(8);
  sim.plan = [{ ...PLAN[0], at: sim.follower.trailing }];
  sim.runTo(110);
  expect(sim.follower.trailing).toBe(0);
  expect(worst(errors(sim.runTo(130), sim.plan))).toBeLessThan(0.012);
});
