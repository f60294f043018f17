import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { SILENT_FRAME } from '../../../src/audio/aac.ts';
import { Recorder } from '../../../src/rooms/recording/recorder.ts';
import { Recording } from '../../../src/rooms/recording/recording.ts';
import { manualClock } from '../../support/clock.ts';
import { reportDisk } from '../../support/disk.ts';
import { quietLog, scratch } from '../../support/media.ts';

test('after a full disk, recording carries on in a new part once there is room to spare', async () => {
  const disk = reportDisk({ blocks: 1000, bsize: 1 << 20, bavail: 31 });
  const [clock, folder, parts, taps] = [manualClock(), scratch(), [], new Set()];
  const begin = () => parts[parts.push(new Recording(join(folder, `${parts.length}.aac`), () => {})) - 1];
  const tap = (listener) => {
    taps.add(listener);
    return () => taps.delete(listener);
  };
  const recorder = new Recorder({ clock, log: quietLog, begin, tap });
  function step() {
    clock.advance(5);
    recorder.run(true);
    for (const write of taps) write(SILENT_FRAME);
    return { running: recorder.running, warning: recorder.warning, parts: parts.length };
  }
  const stopped = { running: false, warning: expect.stringContaining('the disk is full'), parts: 1 };
  await expect.poll(step).toEqual(stopped);

  disk.bavail = 63;
  const looks = vi.spyOn(parts[0], 'hasSpaceAgain');
  step();
  expect([await looks.mock.results[0].value, step()]).toEqual([false, stopped]);

  disk.bavail = 64;
  await expect.poll(step).toEqual({ running: true, warning: undefined, parts: 2 });
  await recorder.close();
  expect([taps.size, clock.pending()]).toEqual([0, 0]);
});
