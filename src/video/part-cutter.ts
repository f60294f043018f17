import type { VideoFrame } from './flv.ts';
import { GOP_FRAMES } from './rendition.ts';
import type { Slate } from './slate.ts';

const MAX_FRAMES_AHEAD = 4 * GOP_FRAMES;

/** A frame that is shown for `slots` frame times. */
export interface HeldFrame extends VideoFrame {
  slots: number;
}

/**
 * Cuts one rendition's frames into an unbroken run of parts. A part is the camera's if all its frames are there and can
 * be decoded after what went before, and is otherwise the slate's. Every GOP begins with a key frame either way.
 */
export class PartCutter {
  readonly #slate: Slate;
  readonly #partFrames: number;
  #cameraFrames: HeldFrame[] = [];
  #slot = 0;
  /** How many frames of the slate have been shown since its key frame; absent while the camera is on. */
  #slateShown: number | undefined = 0;

  constructor(slate: Slate, partFrames: number) {
    this.#partFrames = partFrames;
    this.#slate = slate;
  }

  /** The number of the first frame of the next part, counted from the start of the broadcast. */
  get slot(): number {
    return this.#slot;
  }

  /** Whether waiting could still get the camera into the next part. */
  get worthWaiting(): boolean {
    return !this.#cameraPart() && (this.#slateShown === undefined || this.#slot % GOP_FRAMES === 0);
  }

  offer(frame: HeldFrame): void {
    if (frame.slot < this.#slot || frame.slot > this.#slot + MAX_FRAMES_AHEAD) return;
    // A new encoder's frames replace what the one before it made for the same time.
    this.#cameraFrames = [...this.#cameraFrames.filter(({ slot }) => slot < frame.slot), frame];
  }

  cut(): HeldFrame[] {
    const camera = this.#cameraPart();
    const part = camera ?? this.#slatePart();
    if (camera) this.#slateShown = undefined;
    this.#slot += this.#partFrames;
    this.#cameraFrames = this.#cameraFrames.filter(({ slot }) => slot >= this.#slot);
    return part;
  }

  #cameraPart(): HeldFrame[] | undefined {
    const end = this.#slot + this.#partFrames;
    const part = this.#cameraFrames.filter(({ slot }) => slot < end);
    const followsOn = this.#slateShown === undefined && this.#slot % GOP_FRAMES !== 0;
    const unbroken = part.every(({ slot, slots }, index) => slot + slots === (part[index + 1]?.slot ?? end));
    return part[0]?.slot === this.#slot && (part[0].key || followsOn) && unbroken ? part : undefined;
  }

  #slatePart(): HeldFrame[] {
    const from = this.#slot % GOP_FRAMES === 0 ? 0 : (this.#slateShown ?? 0);
    this.#slateShown = from + this.#partFrames;
    const frames = this.#slate.frames.slice(from, from + this.#partFrames);
    return frames.map((frame, index) => ({ ...frame, slot: this.#slot + index, slots: 1 }));
  }
}
