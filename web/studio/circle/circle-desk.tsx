import type { VNode } from 'preact';

export function CircleDesk(): VNode | null {
  return null;
}
