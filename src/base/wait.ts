import type { Clock } from './clock.ts';

/** Resolves after `seconds`, or as soon as the signal aborts. */
export function wait(clock: Clock, seconds: number, signal: AbortSignal): Promise<void> {
  if (seconds <= 0 || signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => {
      cancel();
      signal.removeEventListener('abort', finish);
      resolve();
    };
    const cancel = clock.after(seconds, finish);
    signal.addEventListener('abort', finish);
  });
}
