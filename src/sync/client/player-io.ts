// What the follower is told of a player, and what it tells the player to do. Times are seconds.

import type { PlaybackPlan } from '../protocol/timeline.ts';

export interface PlayerReading {
  /** In the plan's positions, as are `bufferedTo`, `earliest` and `latest`. */
  position: number;
  /** Not seeking, and not waiting for data. */
  flowing: boolean;
  bufferedTo: number;
  /** The range that the player is able to seek in. */
  earliest: number;
  latest: number;
}

export interface FollowerInput {
  /** Server time. */
  now: number;
  /** The device's own time, which no probe or nudge moves. */
  local: number;
  plan: PlaybackPlan;
  reading: PlayerReading;
  /** While the server cannot be reached, a stall says nothing about the link's strength. */
  online: boolean;
  quietAt?: number;
}

export interface PlayerOrders {
  play: boolean;
  audible: boolean;
  rate: number;
  seek?: number;
  /** Seconds until the next step is due. */
  wakeIn: number;
}

/** A player starts this long before it is to be heard, in silence, and gets into step meanwhile. */
export const PRE_ROLL_SECONDS = 4;
