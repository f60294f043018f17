import type { VNode } from 'preact';
import type { Listener } from '../listen/listener.ts';
import { startsIn } from '../shared/format.ts';

export function NextService({ listener: { room, time } }: { listener: Listener }): VNode | null {
  if (!room.next || time === undefined) return null;
  return (
    <p class="next">
      <strong dir="auto">{room.next.title}</strong>
      {startsIn(room.next.at, time)}
    </p>
  );
}
