import type { VNode } from 'preact';

export function PrayerDesk(): VNode | null {
  return null;
}
