import { useEffect } from 'preact/hooks';

/**
 * Asks the browser to keep this page running: a phone does not sleep while its screen is kept on, and Chromium does not
 * freeze or discard a hidden tab that holds a lock. Neither is offered at an address without HTTPS.
 */
export function useKeepRunning(on: boolean): void {
  useEffect(() => {
    if (!on) return undefined;
    const { locks, wakeLock }: Partial<Navigator> = navigator;
    let release = (): void => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    locks?.request('evensong-broadcast', { mode: 'shared' }, () => released).catch(() => {});
    // The browser lets go of the screen whenever the tab is hidden.
    const keepScreenOn = (): void => {
      if (document.hidden) return;
      wakeLock
        ?.request('screen')
        .then((lock) => released.then(() => lock.release()))
        .catch(() => {});
    };
    keepScreenOn();
    document.addEventListener('visibilitychange', keepScreenOn);
    return () => {
      document.removeEventListener('visibilitychange', keepScreenOn);
      release();
    };
  }, [on]);
}
