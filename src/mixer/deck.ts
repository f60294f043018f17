import { type Pcm, type PcmStream, SAMPLE_RATE, toSamples } from '../audio/pcm.ts';
import { PcmQueue } from '../audio/queue.ts';
import { EQUAL_POWER, Fader } from './fader.ts';

/** Opens endless music. The signal ends it even while it is stuck. */
export type Music = (signal: AbortSignal) => PcmStream;

const READ_AHEAD = toSamples(8);
/** With less than this read ahead, the decoder counts as stalled. It leaves time to crossfade to other music. */
const RUNNING_LOW = toSamples(3);

/** One piece of music, read ahead so that the mixer never waits for it. */
export class Deck {
  readonly fader: Fader = new Fader(EQUAL_POWER, 0);
  readonly #queue = new PcmQueue();
  readonly #abort = new AbortController();
  readonly #filling: Promise<void>;
  #wake: () => void = () => {};
  #loaded = false;
  #error: unknown;

  constructor(music: Music) {
    this.#filling = this.#fill(music).catch((error: unknown) => {
      this.#error = error;
    });
  }

  /** Whether it has been read far enough ahead to start. */
  get loaded(): boolean {
    return this.#loaded;
  }

  /** The seconds of music that have been read ahead. */
  get seconds(): number {
    return this.#queue.length / SAMPLE_RATE;
  }

  /** Why it cannot go on, if it cannot. */
  get fault(): unknown {
    return this.#error ?? (this.#loaded && this.#queue.length < RUNNING_LOW ? 'its decoder has stalled' : undefined);
  }

  read(samples: number): Pcm {
    const pcm = this.#queue.take(samples);
    if (this.#queue.length < READ_AHEAD - toSamples(1)) this.#wake();
    return pcm;
  }

  /** A copy of sound that is `skipped` samples ahead of what `read` gives next. */
  peek(samples: number, skipped: number): Pcm {
    return this.#queue.peek(samples, skipped);
  }

  async close(): Promise<void> {
    this.#abort.abort();
    this.#wake();
    await this.#filling;
    // The 3 MB that were read ahead are freed here, because a cue, and so its deck, is remembered after it is over.
    this.#loaded = false;
    this.#queue.drop(this.#queue.length);
  }

  async #fill(music: Music): Promise<void> {
    const { signal } = this.#abort;
    for await (const pcm of music(signal)) {
      this.#queue.push(pcm);
      while (this.#queue.length >= READ_AHEAD && !signal.aborted) {
        this.#loaded = true;
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
      if (signal.aborted) return;
    }
  }
}
