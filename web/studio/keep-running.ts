import { useEffect } from 'preact/hooks';
import { useScreenAwake } from '../shared/screen-awake.ts';

/**
 * Asks the browser to keep this page running: a phone does not sleep while its screen is kept on, and Chromium does not
 * freeze or discard a hidden tab that holds a lock. Neither is offered at an address without HTTPS.
 */
export function useKeepRunning(on: boolean): void {
  useScreenAwake(on);
  useEffect(() => {
    if (!on) return undefined;
    const { locks }: Partial<Navigator> = navigator;
    let release = (): void => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    locks?.request('evensong-broadcast', { mode: 'shared' }, () => released).catch(() => {});
    return release;
  }, [on]);
}
