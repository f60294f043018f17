import { fromDecibels, type Pcm, type PcmStream, ramp, sampleCount, slice, toSamples } from './pcm.ts';
import { PcmQueue } from './queue.ts';

/** Leaves room for the overshoot of a lossy encoder. */
export const CEILING = fromDecibels(-2);
/** The gain is decided once a block, and is a straight line within it. */
export const BLOCK = toSamples(0.005);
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

/** The gain at the end of a block, given that at its start, and the peak of this block and the next. */
export function nextGain(gain: number, peak: number): number {
  return Math.min(1, gain + 1 / RELEASE_BLOCKS, CEILING / peak);
}

/** Turns peaks down to the ceiling, looking one block ahead. It adds no delay, and leaves quieter sound untouched. */
export async function* limit(stream: PcmStream): AsyncGenerator<Pcm> {
  const held = new PcmQueue();
  let gain: number | undefined;
  const pass = (samples: number): Pcm => {
    const pcm = held.peek(samples + BLOCK);
    held.drop(samples);
    let peak = peakOf(slice(pcm, 0, BLOCK));
    gain ??= nextGain(1, peak);
    for (let at = 0; at < samples; at += BLOCK) {
      const ahead = peakOf(slice(pcm, at + BLOCK, at + 2 * BLOCK));
      const next = nextGain(gain, Math.max(peak, ahead));
      ramp(slice(pcm, at, at + BLOCK), gain, next);
      [gain, peak] = [next, ahead];
    }
    return slice(pcm, 0, sampleCount(pcm) - BLOCK);
  };
  for await (const pcm of stream) {
    held.push(pcm);
    const blocks = Math.floor(held.length / BLOCK) - 1;
    if (blocks > 0) yield pass(blocks * BLOCK);
  }
  if (held.length > 0) yield pass(held.length);
}
