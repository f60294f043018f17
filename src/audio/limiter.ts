import { fromDecibels, type Pcm, type PcmStream, ramp, sampleCount, slice, toSamples } from './pcm.ts';

/** Leaves room for the overshoot of a lossy encoder. */
export const CEILING = fromDecibels(-2);
/** The gain is decided once a block, and is a straight line within it. */
export const LIMITER_BLOCK = toSamples(0.005);
/** Blocks that the gain takes to climb from nothing to 1, and so how far back the limiter remembers. */
export const RELEASE_BLOCKS = 40;

export function peakOf(pcm: Pcm): number {
  let peak = 0;
  for (let i = 0; i < pcm.length; i++) {
    const size = Math.abs(pcm[i] ?? 0);
    if (size > peak) peak = size;
  }
  return peak;
}

/**
 * The gain at the end of a block. `gain` is that at its start, and `peak` is the highest of this block and the next.
 */
export function nextGain(gain: number, peak: number): number {
  return Math.min(1, gain + 1 / RELEASE_BLOCKS, CEILING / peak);
}

/** Cuts a piece that begins at `position` wherever a block ends. */
export function* cutAtBlocks(pcm: Pcm, position: number): Generator<Pcm> {
  for (
    let from = 0, to = LIMITER_BLOCK - (position % LIMITER_BLOCK);
    from < sampleCount(pcm);
    from = to, to += LIMITER_BLOCK
  ) {
    yield slice(pcm, from, to);
  }
}

/** Turns peaks down to the ceiling, in place, looking a block ahead. It adds no delay, and leaves quiet sound alone. */
export async function* limit(stream: PcmStream): AsyncGenerator<Pcm> {
  const held: Pcm[] = [];
  /** The peak of each block that has been read ahead, but has not yet begun to be passed on. */
  const peaks: number[] = [];
  let [seen, passed] = [0, 0];
  let [from, to] = [1, 1];
  function pass(pcm: Pcm): Pcm {
    for (const span of cutAtBlocks(pcm, passed)) {
      const offset = passed % LIMITER_BLOCK;
      if (offset === 0) {
        const peak = peaks.shift() ?? 0;
        from = passed === 0 ? nextGain(1, peak) : to;
        to = nextGain(from, Math.max(peak, peaks[0] ?? 0));
      }
      const slope = (to - from) / LIMITER_BLOCK;
      ramp(span, from + slope * offset, from + slope * (offset + sampleCount(span)));
      passed += sampleCount(span);
    }
    return pcm;
  }
  for await (const pcm of stream) {
    for (const span of cutAtBlocks(pcm, seen)) {
      peaks.push(Math.max(peakOf(span), seen % LIMITER_BLOCK === 0 ? 0 : (peaks.pop() ?? 0)));
      seen += sampleCount(span);
    }
    held.push(pcm);
    for (let next = held[0]; next && seen - passed - sampleCount(next) >= 2 * LIMITER_BLOCK; next = held[0]) {
      held.shift();
      yield pass(next);
    }
  }
  for (const pcm of held) yield pass(pcm);
}
