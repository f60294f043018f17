import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FRAME_SECONDS, SILENT_FRAME } from '../../src/audio/aac.ts';
import { SEGMENT_SECONDS } from '../../src/hls/live/playlist.ts';
import { LiveStream } from '../../src/hls/live/stream.ts';
import { TimeShift } from '../../src/hls/time-shift.ts';
import { manualClock } from '../support/clock.ts';
import { reportDisk } from '../support/disk.ts';
import { scratch } from '../support/media.ts';

const FIRST = 500;

function rig(maxBytes = 1e9, folder = join(scratch(), 'time-shift')) {
  const clock = manualClock();
  const log = { warn: vi.fn() };
  const timeShift = new TimeShift({ folder, maxBytes, clock, log });
  onTestFinished(() => timeShift.close());
  const files = () => readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.m4s'));
  function broadcast(room = 'main') {
    const startsAt = clock.now();
    const stream = new LiveStream({ firstSequence: FIRST, discontinuitySequence: 0, startsAt });
    const { append } = stream.addSound({ name: 'audio', bitrate: 128_000 });
    const onChange = vi.fn();
    const archive = timeShift.keep(room, stream, onChange);
    const feed = (frames) => {
      for (let frame = 0; frame < frames; frame++) append(SILENT_FRAME, 2);
      clock.advance(frames * FRAME_SECONDS);
    };
    /** Makes this many segments, no faster than they are kept. */
    async function run(segments) {
      for (let left = segments; left > 0; left -= 20) {
        feed(100 * Math.min(20, left));
        await expect
          .poll(() => archive.media('audio', stream.track('audio').sequence - 1), { interval: 2 })
          .toBeDefined();
      }
    }
    return { stream, archive, startsAt, onChange, feed, run };
  }
  const bytesOnDisk = () => files().reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  return { clock, log, timeShift, folder, files, bytesOnDisk, broadcast };
}

const sequencesIn = (playlist) => [...playlist.matchAll(/-(\d+)\.m4s$/gm)].map(([, number]) => Number(number));

test('a player that is sent back to any instant begins within two segments before it', async () => {
  const { clock, broadcast } = rig();
  const { archive, stream, startsAt, run } = broadcast();
  await run(1);
  const first = stream.track('audio').media(FIRST);
  await run(199);
  expect(stream.track('audio').media(FIRST)).toBeUndefined();
  expect((await archive.media('audio', FIRST)).equals(first)).toBe(true);

  fc.assert(
    fc.property(fc.double({ min: -100, max: 190 * SEGMENT_SECONDS, noNaN: true }), (offset) => {
      const playlist = archive.playlist('audio', clock.now() - archive.lagFor(startsAt + offset, clock.now()));
      const listed = sequencesIn(playlist);
      const early = Math.max(0, offset) - (listed.at(-3) - FIRST) * SEGMENT_SECONDS;
      expect(early).toBeGreaterThanOrEqual(-0.001);
      expect(early).toBeLessThan(SEGMENT_SECONDS + 1.001);
      expect(listed.length).toBeLessThanOrEqual(27);
      expect(playlist).toContain(`MEDIA-SEQUENCE:${listed[0]}\n`);
      const date = Date.parse(/DATE-TIME:(.*)/.exec(playlist)[1]) / 1000;
      expect(date).toBeCloseTo(startsAt + (listed[0] - FIRST) * SEGMENT_SECONDS, 2);
      expect(playlist).not.toMatch(/PART|ENDLIST/);
    }),
  );
});

test('after the end, someone at the very start hears it out, and then it is removed', async () => {
  const { clock, timeShift, broadcast, files } = rig();
  const { archive, stream, feed, run } = broadcast();
  await run(60);
  feed(30);
  stream.end();
  timeShift.release(archive);
  await expect
    .poll(() => archive.playlist('audio', clock.now() + 3))
    .toMatch(/EXTINF:0.64000,\n.*-560.m4s\n#EXT-X-ENDLIST/);
  expect(archive.playlist('audio', clock.now() - 100)).not.toContain('ENDLIST');
  clock.advance(61 * SEGMENT_SECONDS + 30);
  expect([timeShift.find('main', stream.id), timeShift.find('other', stream.id)]).toEqual([archive, undefined]);
  clock.advance(30);
  expect(timeShift.find('main', stream.id)).toBeUndefined();
  await expect.poll(files).toEqual([]);
});

test('all rooms share one allowance: what is over goes first, and then the oldest of the longest', async () => {
  const probe = rig();
  await probe.broadcast().run(1);
  const allowance = 100 * probe.bytesOnDisk();
  const { timeShift, broadcast, bytesOnDisk } = rig(allowance);
  const [over, long, short] = ['a', 'b', 'c'].map(broadcast);
  await long.run(80);
  await over.run(20);
  timeShift.release(over.archive);
  await short.run(15);
  expect([over, long, short].map(({ archive }) => Math.round(archive.seconds / SEGMENT_SECONDS))).toEqual([0, 80, 15]);
  await short.run(10);
  expect([long, short].map(({ archive }) => Math.round(archive.earliest / SEGMENT_SECONDS))).toEqual([528, 500]);
  expect([long.onChange.mock.calls.length, await long.archive.media('audio', 527)]).toEqual([1, undefined]);
  await long.run(200);
  expect(bytesOnDisk()).toBeLessThanOrEqual(allowance);
  expect(bytesOnDisk()).toBeGreaterThan(0.7 * allowance);
});

test('a disk that fails for a while costs the past, and never leaves a hole in a playlist', async () => {
  const { clock, broadcast, folder, log } = rig();
  const { archive, feed, run } = broadcast();
  await run(5);
  rmSync(folder, { recursive: true });
  writeFileSync(folder, 'in the way');
  feed(300);
  await expect.poll(() => archive.earliest).toBe(508 * SEGMENT_SECONDS);
  rmSync(folder);
  await run(4);
  expect(sequencesIn(archive.playlist('audio', clock.now() + 1))).toEqual([508, 509, 510, 511]);
  expect(log.warn).toHaveBeenCalledOnce();
});

test('what a crash left is swept away, and with no allowance nothing is kept', () => {
  const folder = join(scratch(), 'time-shift');
  mkdirSync(join(folder, 'old'), { recursive: true });
  expect([rig(0, folder).broadcast().archive, existsSync(folder)]).toEqual([undefined, false]);
});

test('a file system that reports no size is not taken for a full one', async () => {
  reportDisk({ blocks: 0, bsize: 4096, bavail: 0 });
  const { archive, run } = rig().broadcast();
  await run(2);
  expect(archive.seconds).toBe(2 * SEGMENT_SECONDS);
});
