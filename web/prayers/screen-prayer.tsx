import type { VNode } from 'preact';
import type { RoomView } from '../../src/sync/protocol/messages.ts';

export function ScreenPrayer(_: { room: RoomView; time: number | undefined }): VNode | null {
  return null;
}
