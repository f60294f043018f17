import { type Pcm, SAMPLE_RATE } from '../audio/pcm.ts';
import { PcmQueue } from '../audio/queue.ts';
import { JitterBuffer } from './jitter-buffer.ts';
import { Leveller } from './leveller.ts';

const BLOCK = 1024;
/** A click or a knock is shorter than this, and does not move the music. */
const SPEECH_BLOCKS = 3;

/** The voice bus. Speech is noticed before the jitter buffer, so the music gives way before the first word is heard. */
export class Voice {
  readonly #incoming = new PcmQueue();
  readonly #leveller = new Leveller();
  readonly #buffer = new JitterBuffer();
  #speechBlocks = 0;
  #quietSeconds = Number.POSITIVE_INFINITY;

  /** How long it is since speech last arrived. */
  get quietSeconds(): number {
    return this.#quietSeconds;
  }

  push(pcm: Pcm): void {
    this.#incoming.push(pcm);
    while (this.#incoming.length >= BLOCK) {
      const block = this.#incoming.take(BLOCK);
      this.#speechBlocks = this.#leveller.process(block) ? this.#speechBlocks + 1 : 0;
      if (this.#speechBlocks >= SPEECH_BLOCKS) this.#quietSeconds = 0;
      this.#buffer.push(block);
    }
  }

  read(samples: number): Pcm {
    this.#quietSeconds += samples / SAMPLE_RATE;
    return this.#buffer.read(samples);
  }
}
