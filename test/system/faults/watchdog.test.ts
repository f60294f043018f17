import { buffer } from 'node:stream/consumers';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { startFfmpeg } from '../../../src/ffmpeg/process.ts';
import { watchedOutput } from '../../../src/ffmpeg/watchdog.ts';
import { manualClock } from '../../support/clock.ts';
import { ffmpeg } from '../../support/media.ts';

/** An ffmpeg that says nothing until it is given sound. `kills` counts the watchdog's blows. */
function watched(isFed) {
  const child = startFfmpeg(ffmpeg, ['-probesize', '32', '-f', 'u8', '-i', 'pipe:0', '-f', 'u8', 'pipe:1']);
  onTestFinished(() => child.close());
  const seen = { clock: manualClock(), kills: 0 };
  const kill = () => {
    seen.kills++;
    child.kill();
  };
  return { child, seen, output: watchedOutput({ ...child, kill }, { isFed, clock: seen.clock }) };
}

test('a frozen ffmpeg is killed after 20 s, and counts as failed', async () => {
  const { child, seen, output } = watched(() => true);
  const next = output.next();
  process.kill(child.pid, 'SIGSTOP');
  await expect.poll(async () => (await execa('ps', ['-o', 'stat=', '-p', String(child.pid)])).stdout).toMatch(/^T/);
  seen.clock.advance(19);
  expect(seen.kills).toBe(0);
  seen.clock.advance(1);
  expect([(await next).done, (await child.exited).outcome, seen.clock.pending()]).toEqual([true, 'failed', 0]);
});

test.skipIf(process.platform !== 'linux')('on Linux, one that is busy has five minutes', () => {
  const { child, seen } = watched(() => true);
  // This process is certain to be running while it looks.
  const kill = () => seen.kills++;
  void watchedOutput({ ...child, pid: process.pid, kill }, { clock: seen.clock })
    .next()
    .catch(() => {});
  seen.clock.advance(299);
  expect(seen.kills).toBe(0);
  seen.clock.advance(1);
  expect(seen.kills).toBe(1);
});

test('one that waits for its input, or for its reader, is left alone', async () => {
  let isFed = false;
  const { child, seen, output } = watched(() => isFed);
  const first = output.next();
  seen.clock.advance(100);
  isFed = true;
  child.stdin.end(Buffer.alloc(1e6));
  const { value } = await first;
  seen.clock.advance(100);
  expect([value.length + (await buffer(output)).length, seen.kills]).toEqual([1e6, 0]);
});
