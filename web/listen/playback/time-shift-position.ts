import type { BroadcastView, RoomView } from '../../../src/sync/protocol/messages.ts';
import { lastOf, positionOn } from '../../../src/sync/protocol/timeline.ts';

/**
 * How far the playlist runs ahead of a listener who has gone back. It is therefore also the least that one can go back.
 */
export const LEAD_SECONDS = 10;

/** The whole seconds by which a listener can go back, where the group is at `time`. */
export function reachOf({ plan, earliest }: BroadcastView, time: number): number {
  return earliest === undefined ? 0 : Math.max(0, Math.floor(positionOn(plan[0], time) - earliest));
}

/**
 * A listener's own place in a broadcast, behind the group. It keeps its own view of the broadcast, which the room stops
 * sending some time after the end.
 */
export class TimeShiftPosition {
  broadcast: BroadcastView;
  seconds: number;

  constructor(broadcast: BroadcastView, seconds: number) {
    this.broadcast = broadcast;
    this.seconds = seconds;
  }

  /** Updates it from the room's latest view. Returns false once there is nothing more to hear from this place. */
  follow({ playing, ended }: RoomView, groupTime: number): boolean {
    const latest = [playing, ended].find((each) => each?.id === this.broadcast.id);
    if (latest?.kind === 'broadcast') this.broadcast = latest;
    const reach = reachOf(this.broadcast, groupTime);
    // The server has dropped this place from its archive for lack of space. It will drop more, so this moves well past
    // the new start.
    if (this.seconds > reach) this.seconds = reach - LEAD_SECONDS;
    // A broadcast that vanishes without having ended was lost in a restart of the server, and its archive with it.
    return this.seconds >= LEAD_SECONDS && (latest !== undefined || lastOf(this.broadcast.plan).rate === 0);
  }
}
