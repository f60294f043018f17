import { clamp } from '../../base/math.ts';
import type { SoundKind } from '../../contract/room-settings.ts';

/** A smaller error is steered away by the speed. A larger one takes a gap, or a cut in a pause. */
const STEERED_SECONDS = 0.05;
/** 10 cents, and only while an error is being worked off. */
const MAX_SPEED_CHANGE = 0.006;
const STEERING_SECONDS = 2;
/** Readings jitter by a few milliseconds, which must not become a wobble in the pitch. */
const SMOOTHING = 0.1;
/** In speech a gap always waits for a pause. Music may have none, so there it waits only this long. */
const WAIT_FOR_PAUSE_SECONDS = 1.5;
const FORGOTTEN_AFTER_SECONDS = 1;

/** How far a singer's voice is from its place in the song, and what to do about that. */
export class SongTiming {
  /** Seconds by which the voice is late; negative if early. */
  #late = 0;
  #sinceReading = Number.POSITIVE_INFINITY;
  #waited = 0;

  /** Whether the voice is being kept with a song. */
  get isOn(): boolean {
    return this.#sinceReading < FORGOTTEN_AFTER_SECONDS;
  }

  get speed(): number {
    // A voice that is this early is put right by a gap.
    if (this.#late < -STEERED_SECONDS) return 1;
    return 1 + clamp(this.#late / STEERING_SECONDS, -MAX_SPEED_CHANGE, MAX_SPEED_CHANGE);
  }

  /** Seconds to take out of pauses. */
  get excess(): number {
    return this.#late > STEERED_SECONDS ? this.#late : 0;
  }

  read(late: number): void {
    const isSteady = this.isOn && Math.abs(late - this.#late) < STEERED_SECONDS;
    this.#late = isSteady ? this.#late + SMOOTHING * (late - this.#late) : late;
    this.#sinceReading = 0;
  }

  pass(seconds: number): void {
    this.#sinceReading += seconds;
  }

  /** The seconds of silence to put after a block of sound that has just come. With no `kind`, it is a pause. */
  gapAfter(seconds: number, kind: SoundKind | undefined): number {
    const isEarly = this.isOn && this.#late < -STEERED_SECONDS;
    this.#waited = isEarly ? this.#waited + seconds : 0;
    if (!isEarly || kind === 'speech' || (kind === 'music' && this.#waited < WAIT_FOR_PAUSE_SECONDS)) return 0;
    const gap = -this.#late;
    this.#late = 0;
    return gap;
  }
}
