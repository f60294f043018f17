import type { VNode } from 'preact';
import type { Listener } from '../listen/listener.ts';

export function HeadCount(_: { listener: Listener }): VNode | null {
  return null;
}
