import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { SAMPLE_RATE, toSamples } from '../../audio/pcm.ts';
import { EvensongError } from '../../base/errors.ts';
import { encodeFile, encodeStream, fileFormatOf, type StreamFormat } from '../../ffmpeg/encode.ts';
import { findFfmpeg } from '../../ffmpeg/find.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { type Expression, hashOf, lengthOf, replaceInputs } from './expression.ts';
import { openInputFiles } from './input-files.ts';
import { play } from './play.ts';

export interface ClipOptions {
  /** Stops the work, ends every process, and fails with the signal's reason. */
  signal?: AbortSignal;
}

interface Measured {
  ffmpeg: Ffmpeg;
  sound: Expression;
  close(): Promise<void>;
}

function amount(what: string, value: number): number {
  if (Number.isFinite(value) && value >= 0) return value;
  throw new EvensongError('invalid', `Expected ${what} to be a number, 0 or more, but got ${value}.`);
}

const samplesIn = (what: string, seconds: number): number => toSamples(amount(`the seconds of ${what}`, seconds));

async function measured(expression: Expression, signal?: AbortSignal): Promise<Measured> {
  const locations: string[] = [];
  replaceInputs(expression, (input) => {
    locations.push(input.location);
    return input;
  });
  const ffmpeg = await findFfmpeg();
  const inputs = await openInputFiles(ffmpeg, locations, signal);
  const sound = replaceInputs(expression, ({ location }) => {
    const { path, name, hash, samples } = inputs.get(location);
    return { op: 'recording', path, name, hash, samples };
  });
  return { ffmpeg, sound, close: inputs.close };
}

/** A description of sound. Each step returns a new clip, and nothing is read until a result is asked for. */
export class Clip {
  /** @internal */
  readonly expression: Expression;

  /** @internal */
  constructor(expression: Expression) {
    this.expression = expression;
    Object.freeze(this);
  }

  /** This clip, then the others. */
  concat(...others: Clip[]): Clip {
    return concat(this, ...others);
  }

  padStart(seconds: number): Clip {
    return concat(silence(seconds), this);
  }

  padEnd(seconds: number): Clip {
    return concat(this, silence(seconds));
  }

  /** The part between two times, or from `start` to the end. */
  trim(start: number, end?: number): Clip {
    const from = samplesIn('trim', start);
    const to = end === undefined ? Number.POSITIVE_INFINITY : samplesIn('trim', end);
    if (to < from) throw new EvensongError('invalid', `Expected trim to end after its start, ${start}, not at ${end}.`);
    return new Clip({ op: 'trim', of: this.expression, from, to });
  }

  /** Multiplies the wave: 1 changes nothing, and 0.5 is 6 dB quieter. */
  volume(gain: number): Clip {
    return new Clip({ op: 'volume', of: this.expression, gain: amount('the volume', gain) });
  }

  /** Turns down any peak above -2 dBFS. */
  limit(): Clip {
    return new Clip({ op: 'limit', of: this.expression });
  }

  /** Repeats for ever, crossfading at the seam and leaving out silence at either end. `trim` gives it a length. */
  loop(): Clip {
    return new Clip({ op: 'loop', of: this.expression });
  }

  /** Adds `background`, looped, for as long as this clip lasts. */
  withBackground(background: Clip): Clip {
    return new Clip({ op: 'mix', of: this.expression, under: background.loop().expression });
  }

  fadeIn(seconds: number): Clip {
    return new Clip({ op: 'fadeIn', of: this.expression, samples: samplesIn('fadeIn', seconds) });
  }

  /** Fades over the last `seconds`, wherever the end turns out to be. */
  fadeOut(seconds: number): Clip {
    return new Clip({ op: 'fadeOut', of: this.expression, samples: samplesIn('fadeOut', seconds) });
  }

  /** In seconds, found by decoding; Infinity for a loop. */
  duration({ signal }: ClipOptions = {}): Promise<number> {
    return this.#use(signal, ({ sound }) => lengthOf(sound) / SAMPLE_RATE);
  }

  /** A cache key: the same for the same steps on the same bytes, wherever the files are. */
  hash({ signal }: ClipOptions = {}): Promise<string> {
    return this.#use(signal, ({ sound }) => hashOf(sound));
  }

  /** Writes `.mp3`, `.m4a`, `.opus`, `.flac` or `.wav`. The file appears whole, or not at all. */
  async toFile(path: string, { signal }: ClipOptions = {}): Promise<void> {
    fileFormatOf(path);
    await this.#use(signal, ({ ffmpeg, sound }) => {
      if (lengthOf(sound) === Number.POSITIVE_INFINITY) {
        throw new EvensongError('invalid', `Cannot write ${path}: the clip never ends. Trim its loop to a length.`);
      }
      return encodeFile(ffmpeg, (stop) => play(sound, 0, { ffmpeg, signal: stop }), path, { signal });
    });
  }

  /** Encodes as fast as the stream is read. Destroying the stream ends the work. */
  toStream(format: StreamFormat, options: ClipOptions = {}): Readable {
    const destroyed = new AbortController();
    const signal = AbortSignal.any([destroyed.signal, ...(options.signal ? [options.signal] : [])]);
    const bytes = this.#encode(format, signal);
    const stream = new Readable({
      read() {
        bytes.next().then(
          ({ value }) => stream.push(value ?? null),
          (error) => stream.destroy(error),
        );
      },
      destroy(error, done) {
        destroyed.abort();
        bytes.return(undefined).then(() => done(error), done);
      },
    });
    signal.addEventListener('abort', () => stream.destroy(signal.reason));
    return stream;
  }

  async *#encode(format: StreamFormat, signal: AbortSignal): AsyncGenerator<Buffer> {
    const { ffmpeg, sound, close } = await measured(this.expression, signal);
    try {
      yield* encodeStream(ffmpeg, (stop) => play(sound, 0, { ffmpeg, signal: stop }), format, { signal });
    } finally {
      await close();
    }
  }

  async #use<Result>(signal: AbortSignal | undefined, work: (it: Measured) => Result): Promise<Awaited<Result>> {
    const opened = await measured(this.expression, signal);
    try {
      return await work(opened);
    } finally {
      await opened.close();
    }
  }
}

/** The sound of a file, or of an http or https URL. */
export function clip(source: string | URL): Clip {
  const location = source instanceof URL && source.protocol === 'file:' ? fileURLToPath(source) : String(source);
  return new Clip({ op: 'input', location });
}

export function silence(seconds: number): Clip {
  return new Clip({ op: 'silence', samples: samplesIn('silence', seconds) });
}

/** One clip after another. */
export function concat(...clips: Clip[]): Clip {
  const parts = clips.flatMap(({ expression }) => (expression.op === 'concat' ? expression.parts : [expression]));
  return new Clip({ op: 'concat', parts });
}
