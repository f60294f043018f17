import type { Cancel, Clock } from '../../base/clock.ts';
import type { FlvTag } from '../flv.ts';

const MAX_LEAD_SECONDS = 3;
/** A live sender whose clock runs a little fast is never held back, however long it goes on. */
const MAX_SPEED = 1.001;
/** A longer step between two timestamps is a mute or a reset of the sender's clock, and not media to be played. */
const MAX_STEP_SECONDS = 0.5;

interface TagPacerOptions {
  clock: Clock;
  /** The sender. It is paused while tags wait, so no more wait than came in one read. */
  input: { pause(): void; resume(): void };
  pass(tag: FlvTag): void;
}

/**
 * Holds a sender back by how far its media leads the time since it began. What a stall held up is late, and so passes
 * at once; a file that is sent flat out passes at the speed at which it is played.
 */
export class TagPacer {
  /** When a tag last had to wait. */
  heldAt = Number.NEGATIVE_INFINITY;
  readonly #options: TagPacerOptions;
  readonly #startedAt: number;
  /** For sound and for picture: the last timestamp, and how much there has been. */
  readonly #tracks = new Map<number, { milliseconds: number; seconds: number }>();
  #waiting: { tag: FlvTag; dueAt: number }[] = [];
  #cancel: Cancel | undefined;
  #onEmpty: (() => void) | undefined;

  constructor(options: TagPacerOptions) {
    this.#options = options;
    this.#startedAt = options.clock.now();
  }

  push(tag: FlvTag): void {
    const { type, milliseconds } = tag;
    const last = this.#tracks.get(type) ?? { milliseconds, seconds: 0 };
    const step = (milliseconds - last.milliseconds) / 1000;
    const seconds = last.seconds + (step > 0 && step <= MAX_STEP_SECONDS ? step : 0);
    this.#tracks.set(type, { milliseconds, seconds });
    this.#waiting.push({ tag, dueAt: this.#startedAt + seconds / MAX_SPEED - MAX_LEAD_SECONDS });
    if (!this.#cancel) this.#passDue();
  }

  /** Calls `action` once no tag waits. */
  whenEmpty(action: () => void): void {
    if (this.#waiting.length === 0) action();
    else this.#onEmpty = action;
  }

  close(): void {
    this.#cancel?.();
    this.#waiting = [];
    this.#onEmpty = undefined;
  }

  #passDue(): void {
    const { clock, input, pass } = this.#options;
    this.#cancel = undefined;
    for (let next = this.#waiting[0]; next; next = this.#waiting[0]) {
      const early = next.dueAt - clock.now();
      if (early > 0) {
        this.heldAt = clock.now();
        this.#cancel = clock.after(early, () => this.#passDue());
        input.pause();
        return;
      }
      this.#waiting.shift();
      pass(next.tag);
    }
    input.resume();
    this.#onEmpty?.();
  }
}
