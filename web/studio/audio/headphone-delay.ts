import { clamp } from '../../../src/base/math.ts';

const KEY = 'evensong.headphoneDelay';
/** Any more, and the voice could not be back in time for the mix. */
export const HEADPHONE_DELAY_MS = { min: -100, max: 600 };

/** Storage can be missing, full, or hold anything at all. */
export function loadHeadphoneDelay(): number {
  try {
    return clamp(Number(localStorage.getItem(KEY)) || 0, HEADPHONE_DELAY_MS.min, HEADPHONE_DELAY_MS.max);
  } catch {
    return 0;
  }
}

export function saveHeadphoneDelay(delayMs: number): void {
  try {
    localStorage.setItem(KEY, String(delayMs));
  } catch {
    // Without storage, it lasts until the page is closed.
  }
}
