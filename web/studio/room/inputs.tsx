import type { VNode } from 'preact';

export function Inputs(): VNode | null {
  return null;
}
