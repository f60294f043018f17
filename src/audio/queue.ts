import { CHANNELS, type Pcm, sampleCount, silentPcm, slice } from './pcm.ts';

/**
 * A first-in, first-out queue of samples, written and read in pieces of any length. It has no limit of its own: its
 * owner must watch `length`.
 */
export class PcmQueue {
  readonly #pieces: Pcm[] = [];
  #length = 0;

  /** Samples held. */
  get length(): number {
    return this.#length;
  }

  push(pcm: Pcm): void {
    if (pcm.length === 0) return;
    this.#pieces.push(pcm);
    this.#length += sampleCount(pcm);
  }

  /** A copy of `samples`, after the first `skipped`. It ends in silence if fewer are held. */
  peek(samples: number, skipped = 0): Pcm {
    const out = silentPcm(samples);
    let filled = 0;
    let from = skipped;
    for (const piece of this.#pieces) {
      if (filled === samples) break;
      const part = slice(piece, from, from + samples - filled);
      out.set(part, filled * CHANNELS);
      filled += sampleCount(part);
      from = Math.max(0, from - sampleCount(piece));
    }
    return out;
  }

  drop(samples: number): void {
    let left = Math.min(samples, this.#length);
    this.#length -= left;
    for (let piece = this.#pieces[0]; piece && left > 0; piece = this.#pieces[0]) {
      if (sampleCount(piece) > left) this.#pieces[0] = slice(piece, left);
      else this.#pieces.shift();
      left -= sampleCount(piece);
    }
  }

  /** Like `take`, but in the pieces that came in, with no copying. */
  *drain(samples: number): Generator<Pcm> {
    for (let left = samples, piece = this.#pieces[0]; piece && left > 0; piece = this.#pieces[0]) {
      const part = slice(piece, 0, left);
      this.drop(sampleCount(part));
      left -= sampleCount(part);
      yield part;
    }
  }

  take(samples: number): Pcm {
    const out = this.peek(samples);
    this.drop(samples);
    return out;
  }
}
