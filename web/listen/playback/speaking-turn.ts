import type { RoomView } from '../../../src/sync/protocol/messages.ts';
import { positionAt } from '../../../src/sync/protocol/timeline.ts';

/** About how long a speaker's last word waits in the server before it is mixed. */
const UNMIXED_SECONDS = 1;

/**
 * A time in which the player must stay silent, because the listener is speaking in the broadcast. The player is seconds
 * behind the mix, so this lasts until their last word has gone by.
 */
export class SpeakingTurn {
  readonly broadcastId: string;
  /** The server time after which the mix has none of their voice. */
  #clearAt = Number.POSITIVE_INFINITY;

  constructor(broadcastId: string) {
    this.broadcastId = broadcastId;
  }

  /** `spokeUntil` is the server time at which the last of their voice was sent, if any was. */
  end(spokeUntil: number | undefined): void {
    this.#clearAt = spokeUntil === undefined ? Number.NEGATIVE_INFINITY : spokeUntil + UNMIXED_SECONDS;
  }

  /** Whether the player must still be silent at this server time. */
  lasts({ playing }: RoomView, now: number): boolean {
    if (playing?.kind !== 'broadcast' || playing.id !== this.broadcastId) return false;
    return playing.dateOfZero + positionAt(playing.plan, now) < this.#clearAt;
  }
}
