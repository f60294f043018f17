import { LIMITER_BLOCK, limit, RELEASE_BLOCKS } from '../../audio/limiter.ts';
import { loop } from '../../audio/loop.ts';
import { chordPadFrom } from '../../audio/pad.ts';
import { type Pcm, type PcmStream, SAMPLE_RATE, sampleCount } from '../../audio/pcm.ts';
import { decodeFile, MAX_EXACT_SEEK_SAMPLES } from '../../ffmpeg/decode.ts';
import type { Ffmpeg, StartOptions } from '../../ffmpeg/process.ts';
import { nameFileInError, UnusableFile } from '../../library/measure.ts';
import { type Expression, lengthOf, type MeasuredInput, unmeasured } from './expression.ts';
import { exactly, fade, mix, remembered, scale, skip, zeros } from './streams.ts';

/**
 * A seek aims this far before the wanted sample, because a decoder and a resampler need a little sound before their
 * output is right.
 */
const SETTLING_SECONDS = 2;
/** Another version of ffmpeg may find a file a few frames shorter than the one that measured it did. */
const LENGTH_TOLERANCE = SAMPLE_RATE / 4;
/** Music up to this long is decoded once for all the turns of a loop. That takes up to 46 MB. */
const MAX_REMEMBERED_SAMPLES = 120 * SAMPLE_RATE;

export interface PlayOptions {
  ffmpeg: Ffmpeg;
  signal: AbortSignal;
  /** Reach far into a file by seeking: quick, but in some formats a few milliseconds out. */
  maySeek?: boolean;
  priority?: StartOptions['priority'];
}

async function* decode(
  file: MeasuredInput,
  seekSeconds: number,
  { ffmpeg, ...options }: PlayOptions,
): AsyncGenerator<Pcm> {
  let samples = 0;
  try {
    for await (const pcm of decodeFile(ffmpeg, file.path, { ...options, seekSeconds })) {
      samples += sampleCount(pcm);
      yield pcm;
    }
  } catch (error) {
    throw nameFileInError(file, error);
  }
  if (seekSeconds === 0 && samples < file.samples - LENGTH_TOLERANCE) {
    throw new UnusableFile(file, 'has been cut short since it was measured.');
  }
}

function playRecording(file: MeasuredInput, from: number, options: PlayOptions): PcmStream {
  // The seek is to a whole second, since only those fall exactly on a sample at every sample rate.
  const seconds =
    options.maySeek && from > MAX_EXACT_SEEK_SAMPLES ? Math.floor(from / SAMPLE_RATE) - SETTLING_SECONDS : 0;
  const rest = skip(decode(file, seconds, options), from - seconds * SAMPLE_RATE, options.signal);
  return exactly(rest, file.samples - from);
}

async function* playInTurn(parts: readonly Expression[], from: number, options: PlayOptions): AsyncGenerator<Pcm> {
  let left = from;
  for (const part of parts) {
    const length = lengthOf(part);
    if (left < length) yield* play(part, Math.max(0, left), options);
    left -= length;
  }
}

/**
 * The samples of an expression from `from` to its end. They are the same wherever playing began, which is what
 * lets several encoders share one sound. Nothing is opened until it is needed, and ending the iteration closes it.
 */
export function play(sound: Expression, from: number, options: PlayOptions): PcmStream {
  const inner = (of: Expression, at = from): PcmStream => play(of, at, options);
  switch (sound.op) {
    case 'input':
      return unmeasured(sound);
    case 'recording':
      return playRecording(sound, from, options);
    case 'silence':
      return zeros(sound.samples - from);
    case 'chords':
      return chordPadFrom(from);
    case 'concat':
      return playInTurn(sound.parts, from, options);
    case 'mix':
      return mix(inner(sound.of), inner(sound.under));
    case 'trim':
      return exactly(inner(sound.of, sound.from + from), lengthOf(sound) - from);
    case 'volume':
      return scale(inner(sound.of), sound.gain);
    case 'fadeIn':
      return fade(inner(sound.of), { start: -from, samples: sound.samples, from: 0, to: 1 });
    case 'fadeOut': {
      const samples = Math.min(sound.samples, lengthOf(sound));
      return fade(inner(sound.of), { start: lengthOf(sound) - samples - from, samples, from: 1, to: 0 });
    }
    case 'loop': {
      if (lengthOf(sound.of) === Number.POSITIVE_INFINITY) return inner(sound.of);
      const turn = (): PcmStream => inner(sound.of, 0);
      const isShort = lengthOf(sound.of) <= MAX_REMEMBERED_SAMPLES;
      return skip(loop(isShort ? remembered(turn) : turn), from, options.signal);
    }
    case 'limit': {
      const start = Math.max(0, Math.floor(from / LIMITER_BLOCK) - RELEASE_BLOCKS - 1) * LIMITER_BLOCK;
      return skip(limit(inner(sound.of, start)), from - start, options.signal);
    }
  }
}
