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
  /** In a broadcast: how long after it is mixed a sound is due. */
  delay?: number;
  /** Whether this listener is at speech, of which no word may be skipped. Anything else is better heard together. */
  isSpeech?: boolean;
  /** The least by which this listener must trail the room, for the rendition that is being fetched. */
  minTrailing?: number;
  /** On a weak link: the server time from which the listener has been waiting, and so should hear everything. */
  waitingSince?: number;
}

export interface PlayerOrders {
  play: boolean;
  audible: boolean;
  rate: number;
  /** Whether a rate that is far from 1 is to keep the pitch. */
  keepsPitch?: boolean;
  seek?: number;
  /** Seconds until the next step is due. */
  wakeIn: number;
}

/** A player starts this long before it is to be heard, in silence, and gets into step meanwhile. */
export const PRE_ROLL_SECONDS = 4;
