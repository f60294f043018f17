const WINDOW_SECONDS = 1;

/**
 * Recovers the publisher's timestamps for decoded sound, which has none. Whenever the decoder has caught up, its output
 * ends where the last packet does; at other times it is behind. So the true offset is the smallest recent difference
 * between the packets' time and the seconds decoded.
 */
export class TimestampRecovery {
  #packetAt = 0;
  #packetSeconds = 0;
  #decoded = 0;
  /** Seconds that went to the decoder and have not come out: now, as the window opened, and at most since then. */
  #waiting = { now: 0, atFirst: 0, most: 0 };
  #minOffset = { earlier: Number.POSITIVE_INFINITY, lately: Number.POSITIVE_INFINITY, since: 0 };

  /** A packet with this timestamp has gone to the decoder. */
  sent(time: number): void {
    const step = time - this.#packetAt;
    if (step > 0 && step < 0.3) this.#packetSeconds = step;
    this.#packetAt = time;
    this.#waiting.now += this.#packetSeconds;
    this.#waiting.most = Math.max(this.#waiting.most, this.#waiting.now);
  }

  /** This much sound has come out. Returns the publisher's time at its end. */
  received(seconds: number): number {
    this.#decoded += seconds;
    this.#waiting.now -= seconds;
    const { now, atFirst, most } = this.#waiting;
    // The decoder is behind all through a burst, so the window stays open until that is decoded.
    if (this.#decoded > this.#minOffset.since + WINDOW_SECONDS + most - atFirst) {
      this.#waiting = { now, atFirst: now, most: now };
      this.#minOffset = { earlier: this.#minOffset.lately, lately: Number.POSITIVE_INFINITY, since: this.#decoded };
    }
    this.#minOffset.lately = Math.min(this.#minOffset.lately, this.#packetAt + this.#packetSeconds - this.#decoded);
    return this.#decoded + Math.min(this.#minOffset.earlier, this.#minOffset.lately);
  }
}
