import { type Pcm, SAMPLE_RATE, sampleCount, silentPcm, slice } from '../audio/pcm.ts';
import { Deck, type Music } from './deck.ts';

const STOP_SECONDS = 1;

/** Opens the music again when it breaks, and goes on from the same sample, for as long as each try gets further. */
function mended(music: Music): Music {
  return async function* (signal) {
    for (let given = 0; ; ) {
      const before = given;
      let read = 0;
      try {
        for await (const pcm of music(signal)) {
          const repeated = given - read;
          read += sampleCount(pcm);
          if (read <= given) continue;
          given = read;
          yield slice(pcm, repeated);
        }
        return;
      } catch (error) {
        if (signal.aborted || given === before) throw error;
      }
    }
  };
}

/** A deck wants music with no end. */
function thenSilence(music: Music): Music {
  return async function* (signal) {
    yield* music(signal);
    for (;;) yield silentPcm(SAMPLE_RATE);
  };
}

/** Sound that is played once into a broadcast. It begins as soon as it has been read far enough ahead. */
export class Cue {
  readonly #deck: Deck;
  readonly #seconds: number;
  readonly #onChange: () => void;
  #startedAt: number | undefined;
  #samples = 0;
  #stopping = false;
  #over = false;

  /** `onChange` is called when it begins and when it is over. Whoever made it then closes it. */
  constructor(music: Music, seconds: number, onChange: () => void) {
    this.#deck = new Deck(thenSilence(mended(music)));
    this.#deck.fader.moveTo(1, STOP_SECONDS);
    this.#deck.fader.settle();
    this.#seconds = seconds;
    this.#onChange = onChange;
  }

  /** The server time of its first sample. */
  get startedAt(): number | undefined {
    return this.#startedAt;
  }

  get position(): number {
    return Math.min(this.#seconds, this.#samples / SAMPLE_RATE);
  }

  get stopping(): boolean {
    return this.#stopping;
  }

  get over(): boolean {
    return this.#over;
  }

  /** Why it was cut short, if it was. */
  get fault(): unknown {
    return this.#deck.fault;
  }

  /** The next block, if it is sounding. It may begin in this one if it is told `at`, the block's server time. */
  read(samples: number, at: number | undefined): Pcm | undefined {
    if (this.#deck.fault) this.stop();
    if (this.#over) return undefined;
    if (this.#startedAt === undefined) {
      if (at === undefined || !this.#deck.loaded) return undefined;
      this.#startedAt = at;
      this.#onChange();
    }
    const pcm = this.#deck.read(samples);
    this.#deck.fader.apply(pcm);
    this.#samples += samples;
    if (this.position === this.#seconds || this.#deck.fader.down) this.#end();
    return pcm;
  }

  stop(): void {
    if (this.#stopping || this.#over) return;
    this.#stopping = true;
    if (this.#startedAt === undefined) this.#end();
    else this.#deck.fader.moveTo(0, STOP_SECONDS);
  }

  close(): Promise<void> {
    this.#over = true;
    return this.#deck.close();
  }

  #end(): void {
    this.#over = true;
    this.#onChange();
  }
}
