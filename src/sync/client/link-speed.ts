/**
 * In bits a second. The full sound with its playlists takes about 155,000, and needs half as much again to fill a buffer.
 * The gap up to `strong` keeps a link that is near the line from moving to and fro.
 */
export const LINK_SPEEDS = { weak: 240_000, strong: 400_000 };
/** One slow transfer is an outage or a busy phone, and one quick one a burst. It takes a run of them to decide. */
const RUN = { weak: 3, strong: 8 };
const FIRST_PROBATION_SECONDS = 15;
const MAX_PROBATION_SECONDS = 480;

/** Whether a listener's link is too weak for the full sound, judged by how fast its downloads arrive. */
export class LinkSpeed {
  isWeak = false;
  /** In bits a second, the latest last. */
  #speeds: number[] = [];
  #weakSince = 0;
  #probation = FIRST_PROBATION_SECONDS / 2;

  /** This many bytes took `seconds` to arrive, leaving out the wait for the first. `now` is on any steady clock. */
  note(bytes: number, seconds: number, now: number): void {
    this.#speeds = [...this.#speeds, (8 * bytes) / seconds].slice(-RUN.strong);
    const isRun = (length: number, holds: (speed: number) => boolean): boolean =>
      this.#speeds.length >= length && this.#speeds.slice(-length).every(holds);
    if (!this.isWeak && isRun(RUN.weak, (speed) => speed < LINK_SPEEDS.weak)) {
      this.isWeak = true;
      this.#weakSince = now;
      // Each relapse doubles the wait before the full sound is tried again.
      this.#probation = Math.min(MAX_PROBATION_SECONDS, 2 * this.#probation);
    } else if (now > this.#weakSince + this.#probation && isRun(RUN.strong, (speed) => speed > LINK_SPEEDS.strong)) {
      this.isWeak = false;
    }
  }

  /** A download that is long enough to decide by itself, as the page's own script is. */
  noteLong(bytes: number, seconds: number, now: number): void {
    for (let times = 0; times < RUN.weak; times++) this.note(bytes, seconds, now);
  }
}
