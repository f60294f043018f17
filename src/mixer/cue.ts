import { CHANNELS, type Pcm, ramp, SAMPLE_RATE, sampleCount, silentPcm, slice, toSamples } from '../audio/pcm.ts';
import { Deck, type Music } from './deck.ts';
import { EASED } from './fader.ts';

const STOP_SECONDS = 1;

/** For a cue that begins or ends in the middle of its music. */
export interface CueFades {
  inSeconds: number;
  outSeconds: number;
}

/**
 * Wraps music so that it is opened again after a failure, and goes on from the same sample. It gives up when a try gets
 * no further than the one before.
 */
function withRetries(music: Music): Music {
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

/** Cuts music off after exactly `seconds`, and fades its ends. */
function trimmed(music: Music, seconds: number, { inSeconds, outSeconds }: CueFades): Music {
  const [length, rise, fall] = [toSamples(seconds), toSamples(inSeconds), toSamples(outSeconds)];
  return async function* (signal) {
    let first = 0;
    for await (const whole of music(signal)) {
      const count = Math.min(sampleCount(whole), length - first);
      const pcm = slice(whole, 0, count);
      const isFading = first < rise || first + count > length - fall;
      yield isFading
        ? pcm.map((value, index) => {
            const sample = first + Math.floor(index / CHANNELS);
            return value * EASED(Math.min(1, (sample + 1) / (rise + 1), (length - sample) / (fall + 1)));
          })
        : pcm;
      first += count;
      if (first >= length) return;
    }
  };
}

/** Follows the music with endless silence, because a `Deck` takes music that runs out for a stalled decoder. */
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
  readonly #fadesFrom: number;
  readonly #onChange: () => void;
  #startedAt: number | undefined;
  #samples = 0;
  #samplesToWait = 0;
  #leadSamples = 0;
  /** Set while it plays out what singers have heard already, before it stops. */
  #stopAt: { samples: number; fadeSeconds: number } | undefined;
  #stopping = false;
  #over = false;

  /** `onChange` is called when the cue begins and when it is over. Once it is over, its owner must close it. */
  constructor(music: Music, seconds: number, onChange: () => void, fades: CueFades = { inSeconds: 0, outSeconds: 0 }) {
    this.#deck = new Deck(thenSilence(trimmed(withRetries(music), seconds, fades)));
    this.#fadesFrom = seconds - fades.outSeconds;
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

  /** Whether it is fading out, which is when the background should rise. */
  get stopping(): boolean {
    return this.#stopping || this.position > this.#fadesFrom;
  }

  get over(): boolean {
    return this.#over;
  }

  /** Why it was cut short, if it was. */
  get fault(): unknown {
    return this.#deck.fault;
  }

  /**
   * The next block, or undefined if the cue is not sounding. `at` is the block's server time. Without it, a cue that
   * has not begun keeps waiting. It begins `leadBlocks` blocks after it is ready, so that a singer can hear it first.
   */
  read(samples: number, at: number | undefined, leadBlocks = 0): Pcm | undefined {
    if (this.#deck.fault) this.stop();
    if (this.#over) return undefined;
    if (this.#startedAt === undefined) {
      if (at === undefined || !this.#deck.loaded) return undefined;
      this.#leadSamples = leadBlocks * samples;
      this.#samplesToWait = this.#leadSamples;
      this.#startedAt = at + this.#samplesToWait / SAMPLE_RATE;
      this.#onChange();
    }
    if (this.#samplesToWait > 0) {
      this.#samplesToWait -= samples;
      return undefined;
    }
    if (this.#stopAt && this.#samples >= this.#stopAt.samples) this.stop(this.#stopAt.fadeSeconds);
    const pcm = this.#deck.read(samples);
    this.#deck.fader.apply(pcm);
    this.#samples += samples;
    if (this.position === this.#seconds || this.#deck.fader.down) this.#end();
    return pcm;
  }

  /** The block that will sound `skipped` samples after the next one begins, as far as that can be known now. */
  peek(samples: number, skipped: number): Pcm | undefined {
    if (this.#over || this.#stopAt || this.#startedAt === undefined || skipped < this.#samplesToWait) return undefined;
    const pcm = this.#deck.peek(samples, skipped - this.#samplesToWait);
    ramp(pcm, this.#deck.fader.gain, this.#deck.fader.gain);
    return pcm;
  }

  stop(fadeSeconds = STOP_SECONDS): void {
    if (this.#stopping || this.#over) return;
    this.#stopping = true;
    if (this.#samples === 0) this.#end();
    else this.#deck.fader.moveTo(0, fadeSeconds);
  }

  /** Stops where a host in headphones has heard to, which is ahead of the mix. Returns the seconds until then. */
  stopAsHeard(fadeSeconds: number): number {
    if (this.#leadSamples === 0 || this.#samples === 0) {
      this.stop(fadeSeconds);
      return 0;
    }
    this.#stopAt = { samples: this.#samples + this.#leadSamples, fadeSeconds };
    return this.#leadSamples / SAMPLE_RATE;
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
