import type { BroadcastView, RoomView } from '../../src/sync/protocol/messages.ts';
import { lastOf, positionOn } from '../../src/sync/protocol/timeline.ts';

/** How far the playlist runs ahead of someone who has gone back, and so the shortest way back. */
export const LEAD_SECONDS = 10;

/** The whole seconds by which a listener can go back, where the group is at `time`. */
export function reachOf({ plan, earliest }: BroadcastView, time: number): number {
  return earliest === undefined ? 0 : Math.max(0, Math.floor(positionOn(plan[0], time) - earliest));
}

/** A listener's own place in a broadcast, behind the group. It outlasts the room's memory of the broadcast. */
export class WayBack {
  broadcast: BroadcastView;
  seconds: number;

  constructor(broadcast: BroadcastView, seconds: number) {
    this.broadcast = broadcast;
    this.seconds = seconds;
  }

  /** Takes in the room's news. Returns false once there is nothing more to hear this way. */
  follow({ playing, ended }: RoomView, groupTime: number): boolean {
    const news = [playing, ended].find((each) => each?.id === this.broadcast.id);
    if (news?.kind === 'broadcast') this.broadcast = news;
    const reach = reachOf(this.broadcast, groupTime);
    // The oldest part has been let go. The server's disk is full, so there will be more of that.
    if (this.seconds > reach) this.seconds = reach - LEAD_SECONDS;
    // A broadcast that vanishes without an end has gone with its server.
    return this.seconds >= LEAD_SECONDS && (news !== undefined || lastOf(this.broadcast.plan).rate === 0);
  }
}
