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
  #minOffset = { earlier: Number.POSITIVE_INFINITY, lately: Number.POSITIVE_INFINITY, since: 0 };

  /** A packet with this timestamp has gone to the decoder. */
  sent(time: number): void {
    const step = time - this.#packetAt;
    if (step > 0 && step < 0.3) this.#packetSeconds = step;
    this.#packetAt = time;
  }

  /** This much sound has come out. Returns the publisher's time at its end. */
  received(seconds: number): number {
    this.#decoded += seconds;
    if (this.#decoded > this.#minOffset.since + WINDOW_SECONDS) {
      this.#minOffset = { earlier: this.#minOffset.lately, lately: Number.POSITIVE_INFINITY, since: this.#decoded };
    }
    this.#minOffset.lately = Math.min(this.#minOffset.lately, this.#packetAt + this.#packetSeconds - this.#decoded);
    return this.#decoded + Math.min(this.#minOffset.earlier, this.#minOffset.lately);
  }
}
