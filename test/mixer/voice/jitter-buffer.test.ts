import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quantile } from '../../../src/base/math.ts';
import { JitterBuffer } from '../../../src/mixer/voice/jitter-buffer.ts';
import { levelOf, random, sharpestCorner, sine, synthesise } from '../../support/sound.ts';

const PACKET = 1024 / 48_000;
const RESERVE = 0.18;
/** Four whole periods, so that packets join up. */
const TONE = synthesise(PACKET, sine(187.5, -20));

/** `arrival` says when each packet comes, given when it was due. Reports gaps, delay, pitch and the worst click. */
function simulate(seconds, arrival) {
  const buffer = new JitterBuffer();
  const result = { gaps: [], delays: [], corner: 0, crossings: [] };
  let [packet, arrivesAt, sounding, last] = [0, arrival(0), false, new Float32Array(4)];
  for (let now = PACKET / 3; now < seconds; now += 2 * PACKET) {
    for (; arrivesAt <= now; arrivesAt = arrival(++packet * PACKET)) buffer.push(TONE);
    const pcm = buffer.read(2048);
    const joined = new Float32Array(pcm.length + 4);
    joined.set(last);
    joined.set(pcm, 4);
    last = pcm.slice(-4);
    result.corner = Math.max(result.corner, sharpestCorner(joined));
    const wasSounding = sounding;
    sounding = levelOf(pcm.subarray(-512)) > -30;
    if (wasSounding && !sounding) result.gaps.push(now);
    result.delays.push(buffer.seconds);
    for (let i = 4; i < joined.length; i += 2)
      if (joined[i - 2] < 0 && joined[i] >= 0) result.crossings.push(now + i / 96_000);
  }
  const marks = result.crossings.filter((_, index) => index % 188 === 0);
  const cents = marks.slice(1).map((time, index) => 1200 * Math.log2(188 / 187.5 / (time - marks[index])));
  return { ...result, cents, lastDelay: Math.max(...result.delays.slice(-100)) };
}

test.each([0.99, 0.999, 1, 1.001, 1.01])('a publisher at %f times our clock causes no gap and no delay', (speed) => {
  const jitter = random();
  const { gaps, delays, corner } = simulate(300, (due) => due / speed + 0.02 * jitter());
  expect(gaps).toEqual([]);
  expect(Math.max(...delays)).toBeLessThan(RESERVE + 0.15);
  expect(corner).toBeLessThan(0.001);
});

test.each([
  [0.99, 2],
  [1.01, 2],
  [0.99, 6],
  [1.01, 6],
])('a publisher at %f times our clock, in packets %i times as long, is soon followed for good', (speed, length) => {
  const { gaps, cents, lastDelay } = simulate(
    200,
    (due) => (Math.ceil((due + 1e-9) / PACKET / length) * PACKET * length) / speed,
  );
  expect(gaps.filter((at) => at > 20)).toEqual([]);
  expect(quantile(cents.slice(-60), 0.5)).toBeCloseTo(1200 * Math.log2(speed), -1);
  expect(lastDelay).toBeLessThan(RESERVE + 0.25);
});

test('any stall is one gap, with no click, and a backlog of pauses is not kept as delay', () => {
  fc.assert(
    fc.property(fc.double({ min: 0.3, max: 8, noNaN: true }), (stall) => {
      const { gaps, lastDelay, corner } = simulate(18 + stall, (due) => (due > 5 ? Math.max(due, 5 + stall) : due));
      expect(gaps).toHaveLength(1);
      expect(lastDelay).toBeLessThan(RESERVE + 0.1);
      expect(corner).toBeLessThan(0.002);
    }),
    { numRuns: 15 },
  );
});

test.each([
  ['a late packet', (due) => (due > 20 ? Math.max(due, 20.08) : due)],
  ['a link that becomes faster', (due) => due + (due < 20 ? 0.07 : 0)],
  ['a link that becomes faster twice', (due) => due + (due < 20 ? 0.043 : 0) + (due < 23 ? 0.043 : 0)],
  ['a link that becomes slower', (due) => due + (due < 20 ? 0 : 0.07)],
])('%s does not put a singer out of tune', (_, arrival) => {
  const { gaps, cents } = simulate(60, arrival);
  expect(gaps).toEqual([]);
  expect(Math.max(...cents.slice(5).map(Math.abs))).toBeLessThan(5);
});

test('a publisher that sends in half-second bursts is heard unbroken', () => {
  const { gaps, lastDelay } = simulate(60, (due) => Math.ceil(due * 2 + 1e-9) / 2);
  expect(gaps).toEqual([]);
  expect(lastDelay).toBeLessThan(RESERVE + 0.6);
});

test('a link that keeps hiccuping gets a deeper reserve, and the gaps stop', () => {
  const { gaps } = simulate(120, (due) => due + Math.max(0, 0.4 - (due % 5)));
  expect(gaps.length).toBeGreaterThan(0);
  expect(gaps.filter((at) => at > 40)).toEqual([]);
});

test('it holds a bounded amount of a flood, and says when sound had to go', () => {
  const buffer = new JitterBuffer();
  while (buffer.seconds < 33) buffer.push(TONE, 'speech');
  expect(buffer.overflowed).toBe(false);
  for (let packet = 0; packet < 5000; packet++) buffer.push(TONE, 'speech');
  expect([buffer.seconds <= 35, buffer.overflowed]).toEqual([true, true]);
});

test('a mixer that is catching up does not start a voice on less than its reserve', () => {
  const buffer = new JitterBuffer();
  const block = 2048;
  const arrive = () => buffer.push(synthesise(block / 48_000, () => 0.1));
  for (let count = 0; count < 8; count++) arrive();
  for (let left = 11; left >= 0; left--) buffer.read(block, (left * block) / 48_000);
  for (let count = 0; count < 20; count++) {
    arrive();
    buffer.read(block);
  }
  expect([buffer.seconds > 0.15, buffer.seconds < 0.4, buffer.uneven]).toEqual([true, true, false]);
});
