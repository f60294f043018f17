import { peakOf } from '../../audio/limiter.ts';
import { type Pcm, SAMPLE_RATE } from '../../audio/pcm.ts';
import { PcmQueue } from '../../audio/queue.ts';
import { JitterBuffer } from './jitter-buffer.ts';
import { Leveller } from './leveller.ts';

/** The host's voice, or a guest's. */
export type Speaker = 'voice' | 'guest';

const BLOCK = 1024;
/** It takes this many loud blocks in a row to count as speech, so that a click or a knock does not duck the music. */
const SPEECH_BLOCKS = 3;
/** A peak a little under full scale counts as clipping, because a codec rounds off what was clipped. */
const CLIPPING = { peak: 0.98, shownSeconds: 3 };

/**
 * One speaker's sound. Speech is noticed before the jitter buffer, so the music gives way before the first word is
 * heard.
 */
export class Voice {
  readonly #incoming = new PcmQueue();
  readonly #leveller = new Leveller();
  readonly #buffer = new JitterBuffer();
  #speechBlocks = 0;
  #sinceClipping = Number.POSITIVE_INFINITY;
  #quietSeconds = Number.POSITIVE_INFINITY;

  /** How long it is since speech last arrived. */
  get quietSeconds(): number {
    return this.#quietSeconds;
  }

  /** How much sound is on its way to the mix. */
  get waitingSeconds(): number {
    return this.#incoming.length / SAMPLE_RATE + this.#buffer.seconds;
  }

  get clipping(): boolean {
    return this.#sinceClipping < CLIPPING.shownSeconds;
  }

  get uneven(): boolean {
    return this.#buffer.uneven;
  }

  isRunningDry(samples: number): boolean {
    return this.#buffer.isRunningDry(samples);
  }

  push(pcm: Pcm): void {
    if (peakOf(pcm) >= CLIPPING.peak) this.#sinceClipping = 0;
    this.#incoming.push(pcm);
    while (this.#incoming.length >= BLOCK) {
      const block = this.#incoming.take(BLOCK);
      this.#speechBlocks = this.#leveller.process(block) ? this.#speechBlocks + 1 : 0;
      if (this.#speechBlocks >= SPEECH_BLOCKS) this.#quietSeconds = 0;
      this.#buffer.push(block);
    }
  }

  read(samples: number, behind = 0): Pcm {
    this.#quietSeconds += samples / SAMPLE_RATE;
    this.#sinceClipping += samples / SAMPLE_RATE;
    return this.#buffer.read(samples, behind);
  }
}
