// What the commands that run to an end have in common.
import { EvensongError } from '../base/errors.ts';

/** Runs `work` with a signal that Ctrl-C aborts, so that it can end its processes and delete its temporary files. */
export async function interruptible(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const interrupted = new AbortController();
  const interrupt = (): void => interrupted.abort(new EvensongError('unavailable', 'Interrupted.'));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    await work(interrupted.signal);
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}
