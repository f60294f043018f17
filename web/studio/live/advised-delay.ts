import { FALLBACK_SECONDS, isShortDelay, USUAL_DELAY_SECONDS } from '../../../src/sync/client/trailing/short-delay.ts';

/** The room delay that should bring back a listener who is `trailing` seconds behind. */
export function advisedDelay(delaySeconds: number, trailing: number): number {
  // The step back from a short delay is always the same, and says nothing of how much that listener needs.
  const hasFallenBack = isShortDelay(delaySeconds) && trailing <= FALLBACK_SECONDS;
  return hasFallenBack ? USUAL_DELAY_SECONDS : Math.ceil(delaySeconds + trailing);
}
