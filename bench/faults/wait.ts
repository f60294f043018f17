import { setTimeout as sleep } from 'node:timers/promises';

/** This catches a hang. It is no measure of speed. */
const PATIENCE_SECONDS = 120;

/** Seconds on this process's monotonic clock. */
export const now = (): number => performance.now() / 1000;

/** Polls until `look` finds something. `what` ends the sentence "gave up waiting until". */
export async function until<Found>(
  what: string,
  look: () => Found | undefined | false | Promise<Found | undefined | false>,
  seconds: number = PATIENCE_SECONDS,
): Promise<Found> {
  const deadline = now() + seconds;
  for (;;) {
    const began = now();
    const found = await look();
    if (found) return found;
    if (now() > deadline) throw new Error(`gave up waiting until ${what}`);
    // Looking must not take the machine from what is being waited for.
    await sleep(25 + Math.min(500, 10_000 * (now() - began)));
  }
}
