import { type Clock, monotonicClock } from '../base/clock.ts';
import type { FfmpegProcess } from './process.ts';

/** Long enough for a low priority on a busy machine. Counted in checks, so that a pause of this process is not blamed. */
const PATIENCE_SECONDS = 20;

export interface WatchOptions {
  /** Whether it has what it needs to give output. One that is waiting for its input is not frozen. */
  isFed?(): boolean;
  clock?: Clock;
}

/** A process's output. One that is waited for, and neither reads nor writes, is killed, and so fails like any other. */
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
    else if (++quietSeconds === PATIENCE_SECONDS) child.kill();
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
