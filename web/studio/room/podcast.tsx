import type { VNode } from 'preact';

export function Podcast(): VNode | null {
  return null;
}
