import { CHANNELS, likeness, type Pcm, sampleCount, silentPcm, slice, toSamples } from './pcm.ts';

/** How far the overlap may be shortened to bring the two waves into phase: one period at 40 Hz. */
const SEARCH = toSamples(0.025);
const COMPARED = toSamples(0.05);

function bestShift(tail: Pcm, head: Pcm): number {
  const middle = Math.floor(sampleCount(tail) / 2);
  const compared = slice(head, middle, middle + COMPARED);
  let best = { shift: 0, score: -1 };
  for (let shift = 0; shift <= Math.min(SEARCH, middle / 2); shift++) {
    const score = likeness(slice(tail, middle + shift), compared, 7);
    if (score > best.score) best = { shift, score };
  }
  return best.shift;
}

/**
 * Crossfades the end of one sound into the start of the next, at a constant loudness. Both are the same length; the
 * result replaces them and is up to 25 ms longer. A held note would cancel itself in a plain crossfade, so the waves
 * are first slid into phase, and the gain law follows how alike they then are.
 */
export function joinSeam(tail: Pcm, head: Pcm): Pcm {
  const shift = bestShift(tail, head);
  const overlap = sampleCount(tail) - shift;
  const leaving = slice(tail, shift);
  const alike = Math.max(0, likeness(leaving, head, 1));
  const out = silentPcm(sampleCount(tail) + shift);
  out.set(slice(tail, 0, shift));
  out.set(head, shift * CHANNELS);
  for (let i = 0; i < leaving.length; i++) {
    const rise = (Math.floor(i / CHANNELS) + 0.5) / overlap;
    const fall = 1 - rise;
    const power = rise * rise + fall * fall + 2 * alike * rise * fall;
    out[shift * CHANNELS + i] = ((leaving[i] ?? 0) * fall + (head[i] ?? 0) * rise) / Math.sqrt(power);
  }
  return out;
}
