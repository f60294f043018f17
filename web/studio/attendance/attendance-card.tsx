import type { VNode } from 'preact';

export function AttendanceCard(): VNode | null {
  return null;
}
