import { readFileSync } from 'node:fs';
import { type Clock, monotonicClock } from '../base/clock.ts';
import type { FfmpegProcess } from './process.ts';

/**
 * How long a silent ffmpeg is given, by whether the system shows it to be idle or busy. It is counted in checks, one a
 * second, so that a pause of this whole process is not blamed on ffmpeg.
 */
const PATIENCE_SECONDS = { idle: 20, busy: 300 };

/**
 * Whether the process is running, or queueing for a core or the disk, as one of low priority may do for a long time. It
 * is false except on Linux.
 */
function isBusy(pid: number | undefined): boolean {
  try {
    return /\) [RD] /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

export interface WatchOptions {
  /** Whether it has what it needs to give output. One that is waiting for its input is not frozen. */
  isFed?(): boolean;
  clock?: Clock;
}

/**
 * Yields a process's output. If it neither reads nor writes for too long while we wait for it, it is killed, and the
 * caller sees an ordinary failure.
 */
export async function* watchedOutput(
  child: FfmpegProcess,
  { isFed = () => true, clock = monotonicClock() }: WatchOptions = {},
): AsyncGenerator<Buffer> {
  let isAwaited = true;
  let quietSeconds = 0;
  const noteLife = (): void => {
    quietSeconds = 0;
  };
  child.stdin.on('drain', noteLife);
  const stopChecking = clock.every(1, () => {
    if (!isAwaited || !isFed()) noteLife();
    else quietSeconds++;
    if (quietSeconds < PATIENCE_SECONDS.idle) return;
    if (quietSeconds >= PATIENCE_SECONDS.busy || !isBusy(child.pid)) child.kill();
  });
  try {
    for await (const bytes of child.stdout) {
      isAwaited = false;
      yield bytes;
      isAwaited = true;
      noteLife();
    }
  } finally {
    stopChecking();
  }
}
