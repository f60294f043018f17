import type { VNode } from 'preact';

export function RecordingOffer(): VNode | null {
  return null;
}
