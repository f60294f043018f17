import type { VNode } from 'preact';
import type { Listener } from '../listen/listener.ts';
import { startsIn } from '../shared/format.ts';
import { AddToCalendar } from './add-to-calendar.tsx';

/** What is next on the room's schedule, in this device's own time. */
export function NextService({ listener: { room, roomUrl, playing, time } }: { listener: Listener }): VNode | null {
  if (!room.next || time === undefined) return null;
  const isInService = playing?.kind === 'broadcast' && playing.host !== undefined;
  return (
    <>
      <p class="next">
        <strong dir="auto">{room.next.title}</strong>
        {startsIn(room.next.at, time, room.next.date)}
      </p>
      {!isInService && <AddToCalendar roomUrl={roomUrl} />}
    </>
  );
}
