import { CHANNELS, fromDecibels, type Pcm, type PcmStream, sampleCount, silentPcm, slice, toSamples } from './pcm.ts';
import { PcmQueue } from './queue.ts';
import { joinSeam } from './seam.ts';

const AUDIBLE = fromDecibels(-54);
const MAX_SEAM = toSamples(1);
/** Music shorter than this is decoded once and repeats from memory. */
const KEPT_IN_MEMORY = toSamples(20);
/**
 * At most this much quiet sound is held back in case it is the end. Any more is passed on untrimmed, to bound the
 * memory.
 */
const MAX_TRIM = toSamples(30);

const isAudible = (value: number): boolean => Math.abs(value) > AUDIBLE;

/** Drops the silence that recordings begin and end with, which would be a gap in a loop. */
async function* trimSilence(stream: PcmStream): AsyncGenerator<Pcm> {
  const quiet = new PcmQueue();
  let begun = false;
  for await (const pcm of stream) {
    const end = Math.floor(pcm.findLastIndex(isAudible) / CHANNELS) + 1;
    if (end > 0) {
      if (quiet.length > 0) yield quiet.take(quiet.length);
      yield slice(pcm, begun ? 0 : Math.floor(pcm.findIndex(isAudible) / CHANNELS), end);
      begun = true;
    }
    // A copy, because the reader may free the memory of the part that was passed on.
    if (begun) quiet.push(slice(pcm, end).slice());
    if (quiet.length > MAX_TRIM) yield quiet.take(quiet.length - MAX_TRIM);
  }
}

/**
 * Loops music that fits in memory. It yields at least a second at a time, so that a tiny sound costs no more than a
 * long one.
 */
function* repeat(music: Pcm): Generator<Pcm> {
  const length = sampleCount(music);
  const seam = Math.min(MAX_SEAM, Math.floor(length / 8));
  const body = slice(music, seam, length - seam);
  const joined = joinSeam(slice(music, length - seam), slice(music, 0, seam));
  const period = sampleCount(body) + sampleCount(joined);
  const pcm = silentPcm(period * Math.ceil(toSamples(1) / period));
  for (let at = 0; at < pcm.length; at += period * CHANNELS) {
    pcm.set(body, at);
    pcm.set(joined, at + body.length);
  }
  if (seam > 0) yield slice(music, 0, seam).slice();
  for (;;) yield pcm.slice();
}

/**
 * Plays the sound that `open` yields for ever, with no gap or click, in bounded memory. The same input gives the
 * same samples. `open` is called again for each turn of long music. The caller may change the pieces in place.
 */
export async function* loop(open: () => PcmStream): AsyncGenerator<Pcm> {
  let tail: Pcm | undefined;
  for (;;) {
    const held = new PcmQueue();
    // After its first turn the music is known to be long, so only its two seams need to be held back.
    const maxHeld = tail ? 2 * MAX_SEAM : KEPT_IN_MEMORY;
    let length = 0;
    for await (const pcm of trimSilence(open())) {
      held.push(pcm);
      length += sampleCount(pcm);
      if (length <= maxHeld) continue;
      if (tail) yield joinSeam(tail, held.take(MAX_SEAM));
      tail = undefined;
      yield* held.drain(held.length - MAX_SEAM);
    }
    if (length <= maxHeld) yield* repeat(length > 0 ? held.take(length) : silentPcm(toSamples(1)));
    tail = held.take(MAX_SEAM);
  }
}
