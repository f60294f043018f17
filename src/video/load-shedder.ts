import { FRAME_RATE } from './rendition.ts';

/** Every frame, every second one, every fourth. After these comes no camera at all. */
const STRIDES = [1, 2, 4];
const FIRST_CALM_SECONDS = 60;
const LONGEST_CALM_SECONDS = 960;

/**
 * Decides how many of the camera's frames are encoded. It steps down under overload, and back up after a calm spell,
 * which doubles each time that stepping up brings the overload back.
 */
export class LoadShedder {
  #step = 0;
  #changedAt = 0;
  #calmSeconds = FIRST_CALM_SECONDS;
  #raised = false;

  /** Undefined while no video is to be encoded. */
  get stride(): number | undefined {
    return STRIDES[this.#step];
  }

  get warning(): string | undefined {
    if (this.#step === 0) return undefined;
    const effect = this.stride ? `shows ${FRAME_RATE / this.stride} frames a second` : 'is off for now';
    const advice = 'Send a smaller picture, or choose a smaller size on the Room page for next time.';
    return `The server cannot keep up with the video, so the camera ${effect}. The sound is not affected. ${advice}`;
  }

  shed(now: number): void {
    if (this.#raised) this.#calmSeconds = Math.min(LONGEST_CALM_SECONDS, 2 * this.#calmSeconds);
    this.#step = Math.min(STRIDES.length, this.#step + 1);
    this.#changedAt = now;
    this.#raised = false;
  }

  /** Steps back up if it has been calm for long enough, and returns whether it did. */
  recover(now: number): boolean {
    if (this.#step === 0 || now - this.#changedAt < this.#calmSeconds) return false;
    this.#step--;
    this.#changedAt = now;
    this.#raised = true;
    return true;
  }
}
