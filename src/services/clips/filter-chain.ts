import { CEILING } from '../../audio/limiter.ts';
import { SAMPLE_RATE } from '../../audio/pcm.ts';
import { MAX_EXACT_SEEK_SAMPLES } from '../../ffmpeg/decode.ts';
import { type Expression, lengthOf } from './expression.ts';

/** A sound that ffmpeg can make alone from one file, so that none of its samples need pass through this process. */
export interface FilterChain {
  path: string;
  /** They take the file as 48 kHz stereo. */
  filters: string[];
  /** How many samples are decoded and thrown away before the first one that is heard. */
  skipped: number;
  /** No sample is larger than this. */
  peak: number;
}

/** `afade` goes by timestamps. Numbering the samples from 1 gives each the gain that `ramp` gives it. */
const NUMBER_SAMPLES = `asettb=1/${SAMPLE_RATE},asetpts=N+1`;

const followedBy = (chain: FilterChain, ...filters: string[]): FilterChain => ({
  ...chain,
  filters: [...chain.filters, ...filters],
});

function translate(sound: Expression): FilterChain | undefined {
  if (sound.op === 'recording') {
    const { path, samples, peak = Number.POSITIVE_INFINITY } = sound;
    return { path, filters: [`atrim=end_sample=${samples}`], skipped: 0, peak };
  }
  if (sound.op === 'concat') return sound.parts.length === 1 ? sound.parts.map(translate)[0] : undefined;
  const inner = 'of' in sound ? translate(sound.of) : undefined;
  if (!inner) return undefined;
  const length = lengthOf(sound);
  switch (sound.op) {
    case 'trim': {
      const filter = `atrim=start_sample=${sound.from}:end_sample=${sound.from + length}`;
      return { ...followedBy(inner, filter), skipped: inner.skipped + sound.from };
    }
    case 'volume':
      return { ...followedBy(inner, `volume=${sound.gain}`), peak: inner.peak * sound.gain };
    case 'fadeIn':
      return followedBy(inner, NUMBER_SAMPLES, `afade=in:nb_samples=${sound.samples}`);
    case 'fadeOut': {
      const samples = Math.min(sound.samples, length);
      return followedBy(inner, NUMBER_SAMPLES, `afade=out:start_sample=${length - samples}:nb_samples=${samples}`);
    }
    case 'limit':
      // ffmpeg has no limiter like ours, but ours leaves sound under the ceiling as it is.
      return inner.peak <= CEILING ? inner : undefined;
    default:
      return undefined;
  }
}

/** The filters that give the same samples as `play` does from `from` on, if there are any. */
export function filterChainOf(sound: Expression, from: number): FilterChain | undefined {
  const chain = translate({ op: 'trim', of: sound, from, to: Number.POSITIVE_INFINITY });
  // Further in, `play` gets there sooner, because it seeks.
  return chain && chain.skipped <= MAX_EXACT_SEEK_SAMPLES ? chain : undefined;
}
