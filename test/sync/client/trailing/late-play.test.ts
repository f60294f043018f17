import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PAUSING, SEEKING, STEERING } from '../../../../src/sync/client/methods.ts';
import { stoppedAt } from '../../../../src/sync/protocol/timeline.ts';
import { simulate } from '../simulator.ts';

const PLAN = [{ position: 100, at: 0, rate: 1 }];
const speech = () => ({ isSpeech: true });
/** Sound arrives 1.5 s before its time, but not during these spells of `[from, seconds]`. */
const arrivingBut =
  (...drops) =>
  (time) =>
    101.5 + (drops.find(([from, seconds]) => time > from && time < from + seconds)?.[0] ?? time);
const lagOf = ({ time, position }) => 100 + time - position;

/** The longest stretch of the sound that was passed over unheard. */
function longestSkip(trace) {
  const heard = trace.filter(({ audible }) => audible);
  return heard.reduce((most, { position }, i) => Math.max(most, position - (heard[i - 1]?.position ?? position)), 0);
}

test.each([
  ['steers', STEERING, {}, 0.005],
  ['seeks', SEEKING, { coarse: 0.04 }, 0.1],
  ['pauses', PAUSING, { coarse: 0.04 }, 0.1],
])(
  'after a drop of 3 s in speech, an engine that %s skips nothing and is back within 30 s',
  (_, method, device, within) => {
    const sim = simulate(method, PLAN, { ...device, arrived: arrivingBut([20, 3]), told: speech });
    sim.runTo(10);
    const trace = sim.runTo(50);
    expect(longestSkip(trace)).toBeLessThan(0.1);
    expect(Math.max(...trace.map(lagOf))).toBeGreaterThan(1.4);
    expect(Math.max(...trace.map(({ rate }) => rate))).toBeCloseTo(1.1);
    expect(sim.follower.trailing).toBe(0);
    expect(Math.abs(lagOf(trace.at(-1)))).toBeLessThan(within);
  },
);

test('whatever the drops in speech, nothing is skipped, and the listener ends up with the others', () => {
  const drop = fc.tuple(fc.integer({ min: 10, max: 100 }), fc.integer({ min: 1, max: 6 }));
  fc.assert(
    fc.property(fc.nat(), fc.array(drop, { maxLength: 4 }), (seed, drops) => {
      const arrived = arrivingBut(...drops.sort(([a], [b]) => a - b));
      const sim = simulate(STEERING, PLAN, { seed, arrived, told: speech });
      sim.runTo(8);
      const trace = sim.runTo(500);
      expect(longestSkip(trace)).toBeLessThan(0.1);
      expect(Math.abs(lagOf(trace.at(-1)))).toBeLessThan(0.005);
    }),
    { numRuns: 12, seed: 1 },
  );
});

test('a listener who is behind joins the others when a song begins, or at a tap', () => {
  const arrived = arrivingBut([20, 8]);
  const singing = simulate(STEERING, PLAN, { arrived, told: (time) => ({ isSpeech: time < 30 }) });
  const tapping = simulate(STEERING, PLAN, { arrived, told: speech });
  for (const sim of [singing, tapping]) expect(lagOf(sim.runTo(34).at(-1))).toBeGreaterThan(5);
  tapping.follower.rejoin();
  for (const sim of [singing, tapping]) expect(lagOf(sim.runTo(39).at(-1))).toBeCloseTo(0, 2);
});

test('after an outage too long to catch up on, it rejoins', () => {
  const sim = simulate(STEERING, PLAN, { arrived: arrivingBut([20, 40]), told: speech });
  expect(lagOf(sim.runTo(68).at(-1))).toBeLessThan(4.1);
});

test('a player that is loaded afresh while it is behind goes back to where it stopped', () => {
  const sim = simulate(STEERING, PLAN, { arrived: arrivingBut([20, 15]), told: speech });
  const stoppedAt = sim.runTo(34).at(-1).position;
  sim.follower.restart();
  sim.slip(-10);
  expect(sim.runTo(34.5).at(-1).position).toBeCloseTo(stoppedAt, 1);
});

test('a listener who is behind hears the end, and is not left waiting for more', () => {
  const arrived = (time) => Math.min(129.9, arrivingBut([20, 6])(time));
  const sim = simulate(STEERING, stoppedAt(PLAN, 30), { arrived, told: speech });
  const heard = sim.runTo(36).filter(({ audible }) => audible);
  expect(heard.at(-1).position).toBeGreaterThan(129.8);
  expect(sim.follower.trailing).toBe(0);
});

test('moving to the light rendition and back slows and hurries speech, and skips none', () => {
  const told = () => ({ isSpeech: true, minTrailing: sim.time > 20 && sim.time < 80 ? 3 : 0 });
  const sim = simulate(STEERING, PLAN, { told });
  sim.runTo(10);
  const [light, full] = [sim.runTo(79), sim.runTo(130)];
  expect([lagOf(light.at(-1)), lagOf(full.at(-1))]).toEqual([expect.closeTo(3, 2), expect.closeTo(0, 2)]);
  expect(longestSkip([...light, ...full])).toBeLessThan(0.1);
});

test('on a weak link, what a listener waited for is heard from its start; a latecomer joins the others', () => {
  const firstHeard = (waitingSince) => {
    const sim = simulate(STEERING, PLAN, { told: () => ({ waitingSince }) });
    sim.sleep(5);
    return sim.runTo(10).find(({ audible }) => audible).position;
  };
  expect(firstHeard(-2)).toBeLessThanOrEqual(100);
  expect(firstHeard(4)).toBeGreaterThan(105);
});

test.each([
  ['the host pauses for a moment', (plan) => [...stoppedAt(plan, 35), { position: 135, at: 38, rate: 1 }]],
  ['the host raises the room’s delay', () => [{ ...PLAN[0], at: 1 }]],
])('a listener who is behind skips nothing when %s', (_, change) => {
  const sim = simulate(STEERING, PLAN, { arrived: arrivingBut([20, 10]), told: speech });
  sim.runTo(10);
  const before = sim.runTo(34);
  sim.plan = change(PLAN);
  expect(longestSkip([...before, ...sim.runTo(70)])).toBeLessThan(0.1);
});

test('a player that is loaded afresh in the middle of speech carries on from there', () => {
  const sim = simulate(STEERING, PLAN, { told: speech });
  const { position } = sim.runTo(20).at(-1);
  sim.follower.restart();
  sim.sleep(3);
  sim.slip(-3);
  expect(sim.runTo(23.15).at(-1).position).toBeLessThan(position + 0.2);
});

test('on a weak link, a song that stalls as it begins is not cut short', () => {
  const sim = simulate(STEERING, [{ position: 100, at: 4, rate: 1 }], {
    arrived: (time) => (time < 6 ? 100.5 : 200),
    told: () => ({ waitingSince: 0 }),
  });
  expect(longestSkip(sim.runTo(20))).toBeLessThan(0.1);
});

test('a busy device whose sound slips in speech skips nothing', () => {
  const sim = simulate(STEERING, PLAN, { told: speech });
  sim.runTo(20);
  sim.slip(0.3);
  const trace = sim.runTo(45);
  expect(trace.every(({ audible }) => audible)).toBe(true);
  expect(Math.abs(lagOf(trace.at(-1)))).toBeLessThan(0.005);
});
