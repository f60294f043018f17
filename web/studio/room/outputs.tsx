import type { VNode } from 'preact';

export function Outputs(): VNode | null {
  return null;
}
