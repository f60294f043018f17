import { useEffect } from 'preact/hooks';

/** Long enough for what the tap began to take a hold of its own. */
const TAP_HOLD_MS = 10_000;

/** Keeps the screen on until the returned function is called. It does nothing at an address without HTTPS. */
function holdScreenAwake(): () => void {
  const { wakeLock }: Partial<Navigator> = navigator;
  let lock: WakeLockSentinel | undefined;
  let isAsking = false;
  let isWanted = true;
  const ask = async (): Promise<void> => {
    if (document.hidden || isAsking || (lock && !lock.released)) return;
    isAsking = true;
    try {
      lock = await wakeLock?.request('screen');
      if (!isWanted) await lock?.release();
    } catch {
      // Refused, for want of a tap or of battery. The next tap asks again.
    }
    isAsking = false;
  };
  // The browser lets go of the screen whenever the page is hidden.
  const occasions = ['visibilitychange', 'click'];
  for (const type of occasions) document.addEventListener(type, ask);
  void ask();
  return () => {
    isWanted = false;
    for (const type of occasions) document.removeEventListener(type, ask);
    lock?.release().catch(() => {});
  };
}

/** Call it in a tap's handler, before any await: Safari grants a page's first wake lock only then, and later ones freely. */
export function wakeScreenInTap(): void {
  setTimeout(holdScreenAwake(), TAP_HOLD_MS);
}

export function useScreenAwake(on: boolean): void {
  useEffect(() => (on ? holdScreenAwake() : undefined), [on]);
}
