import type { VNode } from 'preact';
import type { Listener } from '../listen/listener.ts';

export function RaiseHand(_: { listener: Listener }): VNode | null {
  return null;
}
