import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TimestampRecovery } from '../../src/ingest/rtmp/timestamp-recovery.ts';
import { LoadShedder } from '../../src/video/load-shedder.ts';
import { PartCutter } from '../../src/video/part-cutter.ts';
import { VideoRetimer } from '../../src/video/video-retimer.ts';

const SLATE = {
  frames: Array.from({ length: 64 }, (_, index) => ({ key: index === 0, data: { by: 'slate', index } })),
};
const packet = (time, first = 0x27, second = 1) => ({ time, body: Buffer.of(first, second, 0, 0, 0) });

test('whatever frames go missing, a reel is unbroken, each GOP starts on a key frame, and every frame can be decoded', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(1, 2, 4),
      fc.constantFrom(8, 16),
      fc.array(fc.nat(640), { maxLength: 12 }),
      (stride, part, lost) => {
        const reel = new PartCutter(SLATE, part);
        const shots = [];
        for (let slot = 0; slot < 640; slot += stride) {
          const data = { by: 'camera', index: (slot % 64) / stride };
          if (!lost.includes(slot)) reel.offer({ slot, slots: stride, key: slot % 64 === 0, data });
          if ((slot + stride) % part === 0) shots.push(...reel.cut());
        }
        for (const [i, { slot, key, data }] of shots.entries()) {
          const before = shots[i - 1] ?? { slot: 0, slots: 0 };
          expect(slot).toBe(before.slot + before.slots);
          if (slot % 64 === 0) expect([key, data.by]).toEqual([true, expect.toBeOneOf(['camera', 'slate'])]);
          if (!key) expect(data).toEqual({ by: before.data.by, index: before.data.index + 1 });
          if (!lost.some((gone) => gone >> 6 === slot >> 6)) expect(data.by).toBe('camera');
        }
      },
    ),
    { numRuns: 20 },
  );
});

test('a picture keeps the time of its sound for ten minutes of a clock that is 0.1% off', () => {
  const feed = new VideoRetimer();
  let worst = 0;
  for (let frame = 0; frame < 18_000; frame++) {
    const [stamp, now] = [500 + frame / 30, 3 + frame / 30 / 1.001];
    feed.guide(stamp, now + 0.15, now);
    feed.push(packet(stamp, 0x17), now);
    worst = Math.max(worst, Math.abs(feed.release(now).packets[0].time - now - 0.15));
  }
  expect(worst).toBeLessThan(0.009);
});

test('a burst is held until its time, and follows the sound when that skips it', () => {
  const feed = new VideoRetimer();
  feed.guide(0, 10, 10);
  for (let frame = 0; frame < 90; frame++) feed.push(packet(frame / 30, frame === 0 ? 0x17 : 0x27), 10);
  expect(feed.release(10.01).packets).toHaveLength(10);
  feed.guide(3, 10.5, 10.3);
  const times = feed.release(10.3).packets.map(({ time }) => time);
  expect([times.length, times.at(-1)]).toEqual([80, expect.closeTo(10.467)]);
  expect(times).toEqual([...new Set(times)].sort((a, b) => a - b));
  expect(feed.replay).toHaveLength(90);
});

test.each([-900, 900])('a picture stamped %i s from its sound is shown as it comes', (time) => {
  const feed = new VideoRetimer();
  feed.guide(0, 10, 10);
  feed.push(packet(time), 10);
  expect(feed.release(10).packets).toMatchObject([{ time: 10 }]);
});

test('decoded sound gets its timestamps back through a late decoder and a gap', () => {
  const timestamps = new TimestampRecovery();
  const errors = [];
  for (let count = 0; count < 400; count++) {
    const time = 7 + count * 0.02 + (count >= 200 ? 0.5 : 0);
    timestamps.sent(time);
    // The decoder answers the first ten packets all at once.
    if (count >= 9) errors.push(timestamps.received(count === 9 ? 0.2 : 0.02) - time - 0.02);
  }
  for (const error of [...errors.slice(0, 190), ...errors.slice(300)]) expect(error).toBeCloseTo(0, 6);
});

test('work is shed in steps, the host is told, and each failed return waits twice as long', () => {
  const shedder = new LoadShedder();
  const strides = [0, 1, 2].map((now) => [shedder.shed(now), shedder.stride][1]);
  expect([strides, shedder.warning]).toEqual([[2, 4, undefined], expect.stringContaining('cannot keep up')]);
  expect([shedder.recover(61), shedder.recover(62), shedder.stride]).toEqual([false, true, 4]);
  shedder.shed(70);
  expect([shedder.recover(189), shedder.recover(190)]).toEqual([false, true]);
});

test('after a stall the pictures wait for their sound, however long its backlog is', () => {
  const feed = new VideoRetimer();
  feed.guide(0, 10, 10);
  for (let frame = 0; frame < 600; frame++) feed.push(packet(frame / 30, frame === 0 ? 0x17 : 0x27), 30);
  expect(feed.release(30.1).packets).toEqual([]);
  let [shown, worst] = [0, 0];
  for (let now = 30.2; now < 50.3; now += 0.05) {
    feed.guide(now - 30.2, now, now);
    for (const { time } of feed.release(now).packets) worst = Math.max(worst, Math.abs(time - 30.2 - shown++ / 30));
  }
  expect([shown, worst < 0.01]).toEqual([600, true]);
});
